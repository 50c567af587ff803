"""Recovery codes: each stands in once for the code of a phone that is lost."""

import base64
import hashlib
import re
import secrets
from typing import Any

from django.db import transaction
from django_otp import verify_token
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken

COUNT = 10
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that is easily misread.
_LENGTH = 16


@transaction.atomic
def issue(user: Any) -> list[str]:
    """New codes in place of any others. Only their hashes are stored, so they are shown once."""
    revoke(user)
    device = StaticDevice.objects.create(user=user, name="recovery")
    codes = ["".join(secrets.choice(_LETTERS) for _ in range(_LENGTH)) for _ in range(COUNT)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=_hash(c)) for c in codes)
    return ["-".join(re.findall("....", code)) for code in codes]


def revoke(user: Any) -> None:
    StaticDevice.objects.filter(user=user).delete()


def left(user: Any) -> int:
    return StaticToken.objects.filter(device__user=user).count()


def looks_like_one(typed: str) -> bool:
    return len(_bare(typed)) == _LENGTH


def spend(user: Any, typed: str) -> StaticDevice | None:
    """django-otp locks the row, slows repeated failures and deletes the code."""
    device = StaticDevice.objects.filter(user=user).first()
    return device and verify_token(user, device.persistent_id, _hash(_bare(typed)))


def opened_the_session(user: Any) -> bool:
    return isinstance(user.otp_device, StaticDevice)


def _bare(typed: str) -> str:
    return re.sub(r"[\W_]", "", typed.lower())


def _hash(code: str) -> str:
    """Cut to the size of django-otp's column. A code has 79 random bits, so a fast hash will do."""
    return base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()[:16]
