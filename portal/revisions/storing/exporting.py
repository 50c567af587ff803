"""A version as the folder that `load` takes."""

from pathlib import Path

from portal.intake.folder import write_folder
from portal.revisions.models import Version
from portal.revisions.storing import contents
from portal.revisions.storing.texts_folder import write_texts


def export_folder(path: Path, version: Version) -> None:
    revision = contents.revision_as_run(version)
    choices = dict(version.inputs.values_list("kind", "choices"))
    write_folder(path, revision.settings, revision.frames, choices)
    write_texts(path, version)
