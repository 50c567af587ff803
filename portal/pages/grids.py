"""Tables of figures, as HTML. Built here, because a template would take too long on each cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from portal.charts.numbers import number
from portal.pages.describing import most_decimals, shared_unit
from portal.pages.language import language, say
from portal.pages.problems import Link
from portal.tables.axes import Member
from portal.tables.layout import Side
from portal.tables.selection import Selection

MOST_CELLS = 3000
MOST_ROWS = 300
MOST_COLUMNS = 110
PROJECTED = "*"


@dataclass(frozen=True)
class Table:
    html: SafeString
    notes: tuple[str, ...] = ()
    is_cut: bool = False


def plain_table(
    caption: str, headings: Sequence[str], rows: Iterable[tuple[str | Link, Sequence[str]]]
) -> Table:
    """Each row is its heading, which may be a link, and its figures already written."""

    def heading(label: str | Link) -> str:
        if isinstance(label, Link):
            return f'<a href="{escape(label.url)}">{escape(label.label)}</a>'
        return escape(label)

    head = f'<th scope="col" class="stub">{escape(headings[0])}</th>' + "".join(
        f'<th scope="col">{escape(words)}</th>' for words in headings[1:]
    )
    body = "".join(
        f'<tr><th scope="row">{heading(label)}</th>{_cells(map(escape, cells))}</tr>'
        for label, cells in rows
    )
    return Table(_wrapped(caption, f"<tr>{head}</tr>", body))


def selection_table(selection: Selection, caption: str, *, is_main: bool = False) -> Table:
    """The selection as it is laid out, or its first rows and columns if it is too large.

    One that only goes with a chart is cut sooner, to keep the page light.
    """
    grid = selection.grid
    columns = grid.columns.keys(MOST_COLUMNS)
    most = MOST_CELLS if is_main else MOST_CELLS // 2
    rows = grid.rows.keys(min(MOST_ROWS, most // max(len(columns), 1)))
    values = grid.values[: len(rows), : len(columns)].tolist()
    across = [_decimals(selection, grid.columns, key) for key in columns]
    signed, tongue = "change" in selection.transform.show, language()
    body, previous = [], ()
    for key, figures in zip(rows, values, strict=True):
        own = _decimals(selection, grid.rows, key)
        cells = (
            number(value, min(own, decimals), tongue, signed=signed)
            for value, decimals in zip(figures, across, strict=True)
        )
        starts_group = len(key) > 1 and key[:-1] != previous[:-1]
        stub = _row_headings(selection, key, previous)
        body.append(f"<tr{' class=group' if starts_group else ''}>{stub}{_cells(cells)}</tr>")
        previous = key
    is_cut = (len(rows), len(columns)) != grid.values.shape
    notes = _notes(selection, has_gaps=any(v != v for row in values for v in row))
    return Table(_wrapped(caption, _head(selection, columns), "".join(body)), notes, is_cut)


def _cells(figures: Iterable[str]) -> str:
    return "".join(f"<td>{figure}</td>" for figure in figures)


def _wrapped(caption: str, head: str, body: str) -> SafeString:
    # It takes focus so that a keyboard can scroll it.
    return mark_safe(
        f'<div class="scroll" tabindex="0" role="group" aria-label="{escape(caption)}">'
        f'<table class="figures"><caption class="unseen">{escape(caption)}</caption>'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def _decimals(selection: Selection, side: Side, key: tuple[Member, ...]) -> int:
    """A side without the measures gives the most that any needs, so that the other decides."""
    dim = selection.spec.measure_dimension
    if dim in side.dims:
        return selection.decimals(key[side.dims.index(dim)])
    return most_decimals(selection)


def _label(selection: Selection, dim: str, member: Member) -> str:
    words = say(selection.label(dim, member))
    if dim == "year" and _marks_projections(selection) and selection.status(member) == "projection":
        words += PROJECTED
    if dim == selection.spec.measure_dimension and not shared_unit(selection):
        return f"{escape(words)} <small>{escape(say(selection.unit(member)))}</small>"
    return escape(words)


def _marks_projections(selection: Selection) -> bool:
    years = selection.members["year"]
    return selection.status(years[0]) != selection.status(years[-1])


def _row_headings(selection: Selection, key: tuple, previous: tuple) -> str:
    """A heading that repeats the row above is there for screen readers alone."""
    cells = []
    for level, (dim, member) in enumerate(zip(selection.grid.rows.dims, key, strict=True), 1):
        label = _label(selection, dim, member)
        if key[:level] == previous[:level]:
            label = f'<span class="unseen">{label}</span>'
        cells.append(f'<th scope="row">{label}</th>')
    return "".join(cells)


def _head(selection: Selection, columns: Sequence[tuple]) -> str:
    grid = selection.grid
    depth = max(len(grid.columns.dims), 1)
    stubs = "".join(
        f'<th scope="col" class="stub" rowspan="{depth}">{escape(say(selection.heading(dim)))}</th>'
        for dim in grid.rows.dims
    )
    levels = []
    for level, dim in enumerate(grid.columns.dims, 1):
        cells = []
        for start, run in groupby(key[:level] for key in columns):
            span = f' colspan="{len(list(run))}" class="span"' if level < depth else ""
            cells.append(f'<th scope="col"{span}>{_label(selection, dim, start[-1])}</th>')
        levels.append("".join(cells))
    first, *rest = levels or [f'<th scope="col">{escape(_("Value"))}</th>']
    return "".join(f"<tr>{cells}</tr>" for cells in (stubs + first, *rest))


def _notes(selection: Selection, *, has_gaps: bool) -> tuple[str, ...]:
    notes = []
    if "year" in selection.members and _marks_projections(selection):
        notes.append(f"{PROJECTED} " + _("Projection. The other years are estimates."))
    if has_gaps:
        notes.append(_("A dash (–) means that there is no figure."))
    return tuple(notes)
