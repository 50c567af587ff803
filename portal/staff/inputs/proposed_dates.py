"""A draft's base date and horizon, proposed from its population."""

import datetime

from django.contrib.auth.models import User
from django.utils import timezone

from portal.revisions import actions
from portal.revisions.models import AuditEvent, Version
from portal.revisions.storing import contents
from projections import plan

_YEARS_AHEAD = 25


def proposed_base_date(version: Version) -> datetime.date | None:
    """The middle of the population's last year, leaving aside any that lie ahead."""
    stored = version.inputs.filter(kind="population", problem=[]).first()
    if stored is None:
        return None
    years = contents.frame_of(stored)["year"].unique()
    return datetime.date(max(years[years <= timezone.localdate().year], default=years.min()), 6, 30)


def fill_in(version: Version, user: User) -> bool:
    """Give a draft that is meant for a projection the dates that it lacks, if any."""
    settings = contents.settings_of(version)
    for_another_purpose = plan.wanted(settings) and not (settings.horizon or settings.base_date)
    if settings.imported or for_another_purpose or (settings.base_date and settings.horizon):
        return False
    if (proposed := proposed_base_date(version)) is None:
        return False
    base = settings.base_date or proposed
    span = _YEARS_AHEAD if settings.step > 1 else _YEARS_AHEAD + -(base.year + _YEARS_AHEAD) % 10
    dates = {"base_date": base.isoformat(), "horizon": settings.horizon or base.year + span}
    actions.save_settings(version=version, settings=version.stated | dates, actor=user)
    return True


def still_proposed(version: Version) -> dict[str, str]:
    """The base date, by its path, while it is the one that `fill_in` gave the draft."""
    saves = version.events.filter(
        action=AuditEvent.Action.SETTINGS_SAVED, at__gte=version.created_at
    )
    changes = [
        one["base_date"] for event in saves if "base_date" in (one := event.details["changes"])
    ]
    if version.state != Version.State.DRAFT or len(changes) != 1 or changes[0][0] is not None:
        return {}
    return {"base_date": changes[0][1]} if changes[0][1] == str(proposed_base_date(version)) else {}
