"""A waiting file as it reads under the answers so far: its grid, its questions and its result."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.intake.choices import EXPORTED
from portal.intake.layout.corrections import IGNORE, NO_HEADER
from portal.intake.layout.grids import FIRST_ROWS
from portal.intake.layout.selection import ROWS
from portal.intake.problems import Grid, IntakeError, Question, column_letters, matching
from portal.intake.reading import Reading
from portal.revisions import actions
from portal.revisions.actions.common import printable
from portal.revisions.storing import contents
from portal.staff.inputs import uploads
from portal.staff.inputs.summary import InputSummary
from portal.staff.language import say
from portal.staff.models import Upload
from portal.staff.templatetags.staff import remark
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import territory_of
from projections.text import ProjectionError

_ROW_ROLES = {
    "header": gettext_lazy("Header"),
    "figures": gettext_lazy("Figures"),
    "section": gettext_lazy("Block's label"),
    "title": gettext_lazy("Title or note"),
    "unread": gettext_lazy("Not read"),
}


class Control(NamedTuple):
    """A question with the answer that it has now, if any."""

    key: str
    text: str
    options: dict[str, str]
    answer: str
    other: str = ""
    is_open: bool = False
    """Whether the file cannot be read until it is answered."""

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """A template's `options.items` would find an option of that name first."""
        return list(self.options.items())


class Column(NamedTuple):
    letter: str
    taken_for: str
    shade: str
    control: Control


class Row(NamedTuple):
    number: str
    role: str
    taken_for: str
    cells: list[tuple[str, str]]
    """Each with its column's shade."""
    skipped: int
    """The rows just before it that are not shown."""


def take_corrections(upload: Upload, posted: Mapping[str, Any]) -> None:
    """The page sends every answer that it shows, so a blank one is withdrawn."""
    if "forget" in posted:
        upload.choices = {}
        return
    known = {"header", *upload.choices, *(question["key"] for question in upload.asked)}
    sent = (name.partition("-") for name in posted)
    for key in dict.fromkeys(key for how, _dash, key in sent if how in ("answer", "typed")):
        if key not in known and not (key.startswith("role.") and key.isprintable()):
            continue
        typed = printable(posted.get(f"typed-{key}", ""))[: uploads.LONGEST_ANSWER]
        if answer := typed or printable(posted.get(f"answer-{key}", "")):
            upload.choices[key] = answer
        else:
            upload.choices.pop(key, None)


def try_out(upload: Upload, sheet: str) -> "TrialReading":
    """Read it, and keep its answers and what stands in its way. The version does not change."""
    reading = None
    try:
        reading = _read(upload, upload.choices)
    except (IntakeError, ProjectionError) as error:
        upload.obstacle = uploads.obstacle_of(error)
        uploads.note_asked(upload, upload.obstacle.get("questions", []))
        grids = getattr(error, "grids", None) or _grids_despite_the_answers(upload)
    else:
        upload.obstacle, grids = {}, reading.grids
        uploads.note_asked(upload, [uploads.as_data(offer) for offer in reading.offers])
    # Not `save`, which would bring back a file that has been saved or discarded meanwhile.
    Upload.objects.filter(pk=upload.pk).update(
        choices=upload.choices, obstacle=upload.obstacle, asked=upload.asked
    )
    return TrialReading(upload, reading, grids, sheet)


def _read(upload: Upload, choices: Mapping[str, str]) -> Reading:
    assert upload.version is not None
    return actions.read_input(
        version=upload.version,
        kind=upload.kind,
        filename=upload.filename,
        data=bytes(upload.data),
        choices=choices,
        afresh=upload.reopened,
    )


def _grids_despite_the_answers(upload: Upload) -> list[Grid]:
    """A mistyped answer stops the reading before there is a grid to correct it on."""
    layout = {k: a for k, a in upload.choices.items() if k == "header" or k.startswith("role.")}
    tried = upload.choices
    for choices in (layout, {}):
        if choices != tried:
            tried = choices
            with suppress(ProjectionError):
                try:
                    return _read(upload, choices).grids
                except IntakeError as error:
                    if error.grids:
                        return error.grids
    return []


@dataclass(frozen=True)
class TrialReading:
    upload: Upload
    reading: Reading | None
    grids: list[Grid]
    wanted_sheet: str

    @cached_property
    def grid(self) -> Grid | None:
        """The sheet that was asked for, or else the first with a problem, or with figures."""
        faulty = self.upload.obstacle.get("sheet")
        return max(
            self.grids,
            key=lambda grid: (
                grid.sheet == self.wanted_sheet,
                grid.sheet == faulty,
                "figures" in grid.row_roles.values(),
            ),
            default=None,
        )

    @cached_property
    def understood(self) -> InputSummary:
        assert self.reading is not None and self.upload.version is not None
        territory = contents.territory(self.upload.version, ["departments"])
        if (made := self.reading.departments) is not None:
            country = territory.code, territory.name
            territory = territory_of({"departments": made}, country=country)
        else:
            with suppress(ProjectionError):  # Its groups may be what is being mended.
                territory = contents.territory(self.upload.version)
        return InputSummary(INPUT_KINDS[self.upload.kind], self.reading.frame, territory)

    @cached_property
    def header(self) -> Control | None:
        """Its answers besides the grid's own rows. None for a format that has no header."""
        if not self.grid or not (question := self.grid.corrections[0]).options:
            return None
        control = self._control(uploads.as_data(question))
        own = {NO_HEADER, control.answer} - {str(number) for number in self.grid.rows}
        return control._replace(options={k: v for k, v in control.options.items() if k in own})

    @cached_property
    def columns(self) -> list[Column]:
        if not self.grid:
            return []
        pairs = zip(self.grid.column_roles, self.grid.corrections[1:], strict=True)
        return [self._column(column_letters(n), *pair) for n, pair in enumerate(pairs)]

    def _column(self, letter: str, role: str, question: Question) -> Column:
        data = uploads.as_data(question)
        if f"role.{letter}" in self.upload.choices:  # Answered before its heading was known.
            data["key"] = f"role.{letter}"
        if role == ROWS:
            taken_for, shade = _("Chooses the rows"), "labels"
        elif role == IGNORE or role not in question.options:
            taken_for, shade = _("Not read"), "unread"
        elif any(role == column.name for column in INPUT_KINDS[self.upload.kind].columns):
            taken_for, shade = say(question.options[role]), "figures"
        else:
            taken_for, shade = say(question.options[role]), "labels"
        return Column(letter, taken_for, shade, self._control(data))

    def rows(self) -> list[Row]:
        assert self.grid is not None
        grid, shades, rows = self.grid, [column.shade for column in self.columns], []
        names = self.columns[0].control.options
        for place, (number, cells) in enumerate(grid.rows.items()):
            role = grid.row_roles[number]
            taken_for = str(_ROW_ROLES[role])
            if across := names.get(grid.across.get(number, "")):
                taken_for += f": {across}"
            skipped = grid.size[0] - len(grid.rows) if place == FIRST_ROWS else 0
            shaded = list(zip(cells, shades, strict=False))
            rows.append(Row(str(number), role, taken_for, shaded, skipped))
        return rows

    def questions(self) -> list[Control]:
        """In the order in which they came up. One that is answered stays, to be changed."""
        offered = {offer.key for offer in self.reading.offers} if self.reading else set()
        current = {*offered, *self._open, *self.upload.choices}
        shown = {one["key"]: one for one in self.upload.asked if one["key"] in current}
        for key in self.upload.choices:
            shown.setdefault(key, {"key": key, "text": [key, key], "options": []})
        elsewhere = {EXPORTED, *(column.control.key for column in self.columns)}
        elsewhere |= {"header"} if self.header else set()
        return [self._control(one) for key, one in shown.items() if key not in elsewhere]

    @cached_property
    def _open(self) -> set[str]:
        return {question["key"] for question in self.upload.obstacle.get("questions", ())}

    def _control(self, question: Mapping[str, Any]) -> Control:
        key, other = question["key"], question.get("other")
        options = {option: say(meaning) for option, meaning in question["options"]}
        answer = self.upload.choices.get(key, "")
        if answer:
            answer = matching(answer, options) or answer
            options.setdefault(answer, answer)
        text = remark(question["text"])
        return Control(key, text, options, answer, say(other) if other else "", key in self._open)
