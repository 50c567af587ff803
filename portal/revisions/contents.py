"""A stored version as the engine takes it."""

import json
from collections.abc import Collection

import pandas as pd

from portal.intake import tidy
from portal.revisions import blobs
from portal.revisions.models import Input, Version
from projections.inputs import territory_of
from projections.revision import Revision
from projections.settings import Settings, read_settings
from projections.territory import Territory

TERRITORY_KINDS = ("departments", "territory_groups")
_WORDING = ("title", "title_en", "description", "description_en", "example")


def settings_of(version: Version) -> Settings:
    return read_settings(version.settings)


def frame_of(stored: Input) -> pd.DataFrame:
    return tidy.unpack(blobs.fetch(stored.tidy_id))


def revision_of(version: Version) -> Revision:
    frames = {stored.kind: frame_of(stored) for stored in version.inputs.all()}
    return Revision(settings_of(version), frames)


def territory(version: Version, kinds: Collection[str] = TERRITORY_KINDS) -> Territory:
    settings = settings_of(version)
    inputs = version.inputs.filter(kind__in=kinds)
    frames = {stored.kind: frame_of(stored) for stored in inputs if not stored.problem}
    return territory_of(frames, country=(settings.country_code, settings.country_name))


def fingerprint(version: Version) -> str:
    """Of all that the figures depend on. Rewording the title does not call for a new run."""
    hypotheses = {key: value for key, value in version.settings.items() if key not in _WORDING}
    inputs = {
        kind: None if problem else checksum
        for kind, checksum, problem in version.inputs.values_list("kind", "tidy_id", "problem")
    }
    scenarios = list(hypotheses.get("scenario", ()))
    return blobs.checksum(json.dumps([hypotheses, scenarios, inputs], sort_keys=True).encode())
