"""A stored version as the engine takes it."""

import json
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from portal.intake import tidy
from portal.revisions.models import Input, Version
from portal.revisions.storing import blobs
from projections.defaults import WORDING, as_resolved
from projections.inputs import territory_of
from projections.revision import Revision
from projections.settings import Settings, read_settings
from projections.territory import Territory

TERRITORY_KINDS = ("departments", "territory_groups", "territory_changes")


def settings_of(version: Version) -> Settings:
    return read_settings(version.stated)


def frame_of(stored: Input) -> pd.DataFrame:
    return tidy.unpack(blobs.fetch(stored.tidy_id))


def revision_of(version: Version) -> Revision:
    frames = {stored.kind: frame_of(stored) for stored in version.inputs.all()}
    return Revision(settings_of(version), frames)


def revision_as_run(version: Version) -> Revision:
    """Past the draft, what its run proposed is written out: a later rule might propose another."""
    revision = revision_of(version)
    stored = version.run.settings if version.run else {}
    return Revision(as_resolved(revision.settings, stored), revision.frames)


def territory(version: Version, kinds: Collection[str] = TERRITORY_KINDS) -> Territory:
    settings = settings_of(version)
    inputs = version.inputs.filter(kind__in=kinds)
    frames = {stored.kind: frame_of(stored) for stored in inputs if not stored.problem}
    return territory_of(frames, country=settings.country)


def fingerprint(version: Version) -> str:
    """Of all that the figures depend on. Rewording the title does not call for a new run."""
    inputs = {
        kind: None if problem else checksum
        for kind, checksum, problem in version.inputs.values_list("kind", "tidy_id", "problem")
    }
    # The runs that 0.1.0 stored were fingerprinted without a release.
    release = [] if version.defaults_of == "0.1.0" else [version.defaults_of]
    depended_on = [*_hypotheses(version.settings), inputs, *release]
    return blobs.checksum(json.dumps(depended_on, sort_keys=True).encode())


def reworded(version: Version, settings: Mapping[str, Any]) -> dict[str, Any] | None:
    """Its own settings with the words of these, or None if more than words differ."""
    if _hypotheses(settings) != _hypotheses(version.stated):
        return None
    words = {key: value for key, value in settings.items() if key in WORDING}
    return words | _hypotheses(version.settings)[0]


def _hypotheses(settings: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """And the order of the scenarios, which comparing dictionaries overlooks."""
    hypotheses = {key: value for key, value in settings.items() if key not in WORDING}
    return hypotheses, list(hypotheses.get("scenario", ()))
