"""Where a version is on the public site."""

from django.urls import reverse

from portal.revisions.models import Version
from portal.staff.language import active_language


def public_url(version: Version) -> str:
    name = "pages:en:revision" if active_language().startswith("en") else "pages:revision"
    return f"{reverse(name, kwargs={'slug': version.revision.slug})}?version={version.number}"
