"""Tables of figures, as HTML. Built here, because a template would take too long on each cell.

Rows and cells leave out their optional end tags, which keeps a page within its weight.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import compress, groupby
from operator import itemgetter

import numpy as np
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from portal.charts.numbers import number, writer
from portal.pages.selections import periods
from portal.pages.selections.describing import most_decimals, name_of, shared_unit
from portal.pages.selections.marking import (
    explained,
    raised,
)
from portal.pages.visits.language import language, say
from portal.tables import marks
from portal.tables.axes import Member
from portal.tables.joined import Column, Joined
from portal.tables.layout import Headings
from portal.tables.selection import Selection
from projections import basis
from projections.catalogue.dimensions import TOTAL

MOST_CELLS = 3000
MOST_ROWS = 300
MOST_COLUMNS = 110
PROJECTED = "*"
"""On a year, in a version that does not record the basis."""
_SIGNS = tuple(map(raised, marks.RAISED))
_SHORT_HEADING = 16
_COLUMNS_ON_PAPER = 12


@dataclass(frozen=True)
class HtmlTable:
    html: SafeString
    notes: tuple[str, ...] = ()
    is_cut: bool = False
    is_wide: bool = False
    """Whether paper, which cannot scroll, may lose its last columns."""


def joined_table(table: Joined, links: Sequence[str] = ()) -> HtmlTable:
    """`links` are where the rows' headings lead, if anywhere."""
    headings, rows, notes = explained(
        [table.stub, *(column.heading for column in table.columns)],
        [
            [str(row), *(_written(column, at) for column in table.columns)]
            for at, row in enumerate(table.rows)
        ],
    )
    head = f'<th scope="col" class="stub">{escape(table.stub)}</th>' + "".join(
        f'<th scope="col">{raised(heading)}</th>' for heading in headings[1:]
    )
    lines = []
    for at, (name, *cells) in enumerate(rows):
        label = f'<a href="{escape(links[at])}">{raised(name)}</a>' if links else raised(name)
        lines.append(f"<tr>{_row_heading(label)}{_cells(map(raised, cells))}")
    body = f"<tbody>{''.join(lines)}</tbody>"
    return HtmlTable(_wrapped(table.title, f"<tr>{head}</tr>", body), tuple(notes))


def _written(column: Column, at: int) -> str:
    value = column.values[at]
    sign = marks.RAISED[column.basis[at]] if column.basis is not None and value == value else ""
    return number(value, column.decimals, language(), signed=column.signed) + sign


def selection_table(selection: Selection, caption: str, *, is_main: bool = False) -> HtmlTable:
    """The selection as it is laid out, or its first rows and columns if it is too large.

    One that only goes with a chart is cut sooner, to keep the page light.
    """
    grid = selection.grid
    columns = grid.columns.keys(MOST_COLUMNS)
    most = MOST_CELLS if is_main else MOST_CELLS // 2
    rows = grid.rows.keys(min(MOST_ROWS, most // max(len(columns), 1)))
    shown = grid.values[: len(rows), : len(columns)]
    across, down = (
        _decimals(selection, grid.columns, columns),
        _decimals(selection, grid.rows, rows),
    )
    signed, tongue = "change" in selection.transform.show, language()
    writers = {own: [writer(min(own, d), tongue, signed) for d in across] for own in set(down)}
    last = _labeller(selection, grid.rows.dims[-1]) if grid.rows.dims else None
    levels = _cell_marks(selection)[: len(rows), : len(columns)]
    lines = []
    for key, own, figures, signs in zip(rows, down, shown.tolist(), levels.tolist(), strict=True):
        cells = [
            write(value) + _SIGNS[level]
            for write, value, level in zip(writers[own], figures, signs, strict=True)
        ]
        label = last(key[-1]) if last else escape(_("Value"))
        lines.append((key[:-1], f"<tr>{_row_heading(label)}{_cells(cells)}"))
    body = "".join(
        f"<tbody>{_group_heading(selection, outer, len(columns))}"
        f"{''.join(line for _outer, line in group)}</tbody>"
        for outer, group in groupby(lines, itemgetter(0))
    )
    is_cut = (len(rows), len(columns)) != grid.values.shape
    notes = (
        *_basis_notes(selection, levels),
        *_notes(selection, has_gaps=bool(np.isnan(shown).any())),
    )
    markup = _wrapped(caption, _head(selection, columns), body)
    return HtmlTable(markup, notes, is_cut, is_wide=len(columns) > _COLUMNS_ON_PAPER)


def _row_heading(markup: str) -> str:
    """A long one wraps, so that it does not push figures out of sight."""
    kind = ' class="long"' if len(markup) > _SHORT_HEADING and "<a " not in markup else ""
    return f'<th scope="row"{kind}>{markup}'


def _cells(figures: Iterable[str]) -> str:
    return "".join([f"<td>{figure}" for figure in figures])


def _wrapped(caption: str, head: str, body: str) -> SafeString:
    # It takes focus so that a keyboard can scroll it.
    return mark_safe(
        f'<div class="scroll" tabindex="0" role="group" aria-label="{escape(caption)}">'
        f'<table class="figures"><caption class="unseen">{escape(caption)}</caption>'
        f"<thead>{head}</thead>{body}</table></div>"
    )


def _decimals(
    selection: Selection, side: Headings, keys: Sequence[tuple[Member, ...]]
) -> list[int]:
    """A side without the measures gives the most that any needs, so that the other decides."""
    dim = selection.spec.measure_dimension
    if dim in side.dims:
        return [selection.decimals(key[side.dims.index(dim)]) for key in keys]
    return [most_decimals(selection)] * len(keys)


def _labeller(selection: Selection, dim: str) -> Callable[[Member], str]:
    """Gives the markup of a dimension's members."""
    if dim == "year":
        ahead = _marked_years(selection)
        sign = PROJECTED if selection.basis is None else _SIGNS[basis.PROJECTED]
        return lambda year: f"{year}{sign if year in ahead else ''}"
    has_units = dim == selection.spec.measure_dimension and not shared_unit(selection)
    has_periods = dim == "indicator" and periods.are_mixed(selection.present[dim])

    def label(member: Member) -> str:
        details = [say(selection.unit(member))] if has_units else []
        details += [say(periods.period_of(member)).lower()] if has_periods else []
        small = f" <small>{escape(', '.join(details))}</small>" if details else ""
        return escape(say(selection.label(dim, member))) + small

    return label


def _projected_years(selection: Selection) -> list[int]:
    """Those in which every figure is projected."""
    years = selection.members.get("year", [])
    if selection.basis is None or not years:
        return [year for year in years if selection.status(year) == "projection"]
    others = tuple(at for at, dim in enumerate(selection.members) if dim != "year")
    is_past = (selection.exists & (selection.basis != basis.PROJECTED)).any(axis=others)
    return list(compress(years, ~is_past))


def _marked_years(selection: Selection) -> set[int]:
    """None, if they are all projected: the subtitle says so."""
    ahead = _projected_years(selection)
    return set(ahead) if ahead != selection.members.get("year") else set()


def _cell_marks(selection: Selection) -> marks.Levels:
    """On the grid. A projected year is marked once, in its heading."""
    if selection.basis is None:
        return np.zeros(selection.grid.values.shape, np.int8)
    is_ahead = np.isin(selection.members.get("year", [0]), _projected_years(selection))
    is_said = is_ahead.reshape([-1 if dim == "year" else 1 for dim in selection.members])
    return selection.on_grid(np.where(is_said, np.int8(basis.GIVEN), selection.basis))


def _basis_notes(selection: Selection, shown: marks.Levels) -> list[str]:
    ahead = _marked_years(selection)
    if selection.basis is None:
        return [f"{PROJECTED} " + _("Projection. The other years are estimates.")] if ahead else []
    on_years = [basis.PROJECTED] if ahead.intersection(selection.present.get("year", ())) else []
    return list(map(say, marks.note(shown, on_years)))


def _group_heading(selection: Selection, outer: tuple[Member, ...], columns: int) -> str:
    """Outer dimensions head their rows instead of taking columns, which a phone cannot spare."""
    if not outer:
        return ""
    dims = selection.grid.rows.dims
    names = (
        escape(name_of(selection, dim, member))
        if member == TOTAL
        else _labeller(selection, dim)(member)
        for dim, member in zip(dims, outer, strict=False)
    )
    return (
        f'<tr class="group"><th scope="rowgroup" colspan="{columns + 1}">'
        f"<span>{' · '.join(names)}</span></th></tr>"
    )


def _head(selection: Selection, columns: Sequence[tuple]) -> str:
    grid = selection.grid
    depth = max(len(grid.columns.dims), 1)
    stubs = f'<td rowspan="{depth}"></td>'
    if grid.rows.dims:
        heading = escape(say(selection.heading(grid.rows.dims[-1])))
        stubs = f'<th scope="col" class="stub" rowspan="{depth}">{heading}</th>'
    levels = []
    for level, dim in enumerate(grid.columns.dims, 1):
        cells, label = [], _labeller(selection, dim)
        for start, run in groupby(key[:level] for key in columns):
            span = f' colspan="{len(list(run))}" class="span"' if level < depth else ""
            cells.append(f'<th scope="col"{span}>{label(start[-1])}</th>')
        levels.append("".join(cells))
    first, *rest = levels or [f'<th scope="col">{escape(_("Value"))}</th>']
    return "".join(f"<tr>{cells}</tr>" for cells in (stubs + first, *rest))


def _notes(selection: Selection, *, has_gaps: bool) -> tuple[str, ...]:
    notes = []
    adds_up = selection.cube.is_rounded and not selection.transform.is_percent
    has_totals = any(TOTAL in members and members[1:] for members in selection.members.values())
    if selection.spec.additive and has_totals and not adds_up:
        notes.append(_("Because of rounding, parts may not add up exactly to their totals."))
    if has_gaps:
        notes.append(_("A dash (–) means that there is no figure."))
    return tuple(notes)
