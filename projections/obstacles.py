"""All that keeps a revision from being computed, told at once."""

from collections.abc import Callable, Iterable, Mapping

from projections.report import Note
from projections.text import ProjectionError, Text, joined


class Obstacles(ProjectionError):
    """Each of `notes` is about the inputs, settings or section where it can be mended."""

    def __init__(self, notes: Iterable[Note]) -> None:
        first: dict[Text, Note] = {}
        self.notes = [note for note in notes if first.setdefault(note.text, note) is note]
        super().__init__(joined("\n", (note.text for note in self.notes)))

    def __reduce__(self) -> tuple:
        return type(self), (self.notes,)


def obstacle(text: Text, *about: str) -> Note:
    return Note(level="warning", text=text, about=about)


def notes_of(error: ProjectionError) -> list[Note]:
    return error.notes if isinstance(error, Obstacles) else [obstacle(error.text)]


def met_in(attempts: Mapping[str, Callable[[], object]]) -> list[Note]:
    """Try each piece of work, by the setting or section that it is about."""
    found = []
    for about, attempt in attempts.items():
        try:
            attempt()
        except ProjectionError as error:
            found += [obstacle(note.text, *note.about or [about]) for note in notes_of(error)]
    return found
