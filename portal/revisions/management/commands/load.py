from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from portal.intake import tidy
from portal.intake.folder import read_folder
from portal.revisions import actions
from portal.revisions.actions import commentary
from portal.revisions.management.base import find_version
from portal.revisions.management.worker_command import WorkerCommand
from portal.revisions.published import releases
from portal.revisions.storing import blobs
from portal.revisions.storing.texts_folder import WithFiles, read_texts
from projections.revision import Revision


class Command(WorkerCommand):
    help = "Store a revision folder, run it on a worker and, if asked, publish it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, help="revision.toml and a file for each input")
        self.add_destination(parser)

    def handle(
        self, *, folder: Path, slug: str, publish: bool, note: str, note_en: str, **_: Any
    ) -> None:
        source = read_folder(folder)
        texts = read_texts(folder, set(source.files))
        if not (note or note_en) and _is_published(source.revision, texts, slug):
            self.tell_folder(source)
            self.stdout.write(f"{slug} is already published with these settings and inputs.")
            return
        for file in source.files.values():
            self.tell_notes((n for n in file.reading.notes if n.level == "note"), file.filename)
        store = partial(
            actions.load_folder,
            slug=slug,
            settings=source.revision.settings,
            files=source.files,
            texts=texts,
            note=note,
            note_en=note_en,
            actor=None,
        )
        self.run_and_publish(store, publish=publish)


def _is_published(revision: Revision, texts: WithFiles | None, slug: str) -> bool:
    try:
        release = releases.get_release(slug)
    except (releases.NoSuchRelease, releases.Withdrawn):
        return False
    if texts and not commentary.has_just(find_version(slug, release.number), *texts):
        return False
    given = {kind: blobs.checksum(tidy.pack(frame)) for kind, frame in revision.frames.items()}
    stored = {each.kind: each.checksum for each in release.inputs}
    same_scenarios = release.scenarios == revision.settings.scenario_names
    return given == stored and release.settings == revision.settings and same_scenarios
