"""Where a version is on the public site."""

from django.urls import reverse
from django.utils.translation import get_language

from portal.revisions.models import Version


def public_url(version: Version) -> str:
    name = "pages:en:revision" if get_language().startswith("en") else "pages:revision"
    return f"{reverse(name, kwargs={'slug': version.revision.slug})}?version={version.number}"
