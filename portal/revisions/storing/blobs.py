"""Store and fetch bytes by their checksum."""

import hashlib
import logging
from collections.abc import Iterable
from contextlib import suppress

from django.db import IntegrityError, transaction

from portal.revisions.models import Blob

logger = logging.getLogger(__name__)


class CorruptTable(Exception):
    """Stored bytes no longer match their checksum."""


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def store(data: bytes) -> str:
    """Returns the checksum. Storing the same bytes again mends a damaged copy."""
    blob = Blob(sha256=checksum(data), data=data)
    Blob.objects.bulk_create(
        [blob], update_conflicts=True, unique_fields=["sha256"], update_fields=["data"]
    )
    return blob.sha256


def fetch(sha256: str) -> bytes:
    stored = Blob.objects.filter(pk=sha256).values_list("data", flat=True).first()
    if not isinstance(stored, bytes | memoryview) or checksum(data := bytes(stored)) != sha256:
        logger.error("The stored data %s does not match its checksum", sha256)
        raise CorruptTable(f"The stored data {sha256} does not match its checksum.")
    return data


def is_intact(sha256: str) -> bool:
    try:
        fetch(sha256)
    except CorruptTable:
        return False
    return True


def drop_unused(checksums: Iterable[str]) -> None:
    for sha256 in checksums:
        # The foreign keys refuse it for bytes that anything still uses.
        with suppress(IntegrityError), transaction.atomic():
            Blob.objects.filter(pk=sha256).only("pk").delete()
