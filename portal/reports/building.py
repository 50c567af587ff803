"""Write a release's report, in each kind of file."""

from collections.abc import Callable, Collection

from portal.reports.composing import compose
from portal.reports.writers import pdf, word
from portal.revisions.published.releases import Release
from projections.text import Text

Progress = Callable[[Text, int], None]
"""Told each stage as it starts, and the per cent that is done."""

_WRITERS = {
    "docx": (word.write, Text("Writing the Word document"), 45),
    "pdf": (pdf.write, Text("Typesetting the PDF"), 80),
}


def build(
    release: Release,
    language: str,
    forms: Collection[str] = _WRITERS,
    progress: Progress | None = None,
) -> dict[str, bytes]:
    tell = progress or (lambda stage, percent: None)
    tell(
        Text("Drawing up the text, charts and tables"),
        5,
    )
    document, files = compose(release, language), {}
    for form in forms:
        write, stage, percent = _WRITERS[form]
        tell(stage, percent)
        files[form] = write(document)
    return files
