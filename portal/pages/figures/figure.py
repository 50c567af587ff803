"""A chart with its title, unit, definition, source, table and downloads."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from portal.pages.figures import drawing, html_tables
from portal.pages.figures.drawing import Drawing
from portal.pages.selections import periods
from portal.pages.selections.describing import scope, subject, unit_words
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Filters, Source
from portal.tables.joined import Joined
from portal.tables.selection import Selection
from projections.catalogue.registry import TABLES
from projections.catalogue.uncertainty_tables import component_names, uncertain_in


@dataclass
class Figure:
    title: str
    subtitle: str
    drawing: Drawing
    table: html_tables.HtmlTable | None
    """Folded away under a chart, and open where there is none."""
    credit: str
    notes: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    embed: str = ""
    """The HTML with which another site shows it."""


def figure(
    source: Source,
    table: str,
    filters: Filters,
    *,
    title: str = "",
    draw: Callable[[Selection, str], Drawing] | None = drawing.chart,
) -> Figure | None:
    """One selection, drawn. None where it has no figures."""
    selection = source.select(table, filters)
    if selection.why_empty:
        return None
    title = title or say(subject(selection).label)
    return Figure(
        title,
        subtitle(selection),
        draw(selection, title) if draw else Drawing(),
        html_tables.selection_table(selection, title),
        source.credit(),
        notes_on(selection),
        links_to(source, table, filters),
    )


def joined_figure(
    table: Joined, credit: str, links: list[Link], chart: Drawing | None = None
) -> Figure:
    html, notes = html_tables.joined_table(table), list(table.notes)
    return Figure(table.title, table.subtitle, chart or Drawing(), html, credit, notes, links)


def subtitle(selection: Selection, *, years: bool = True) -> str:
    return " · ".join(filter(None, [scope(selection, years=years), unit_words(selection)]))


def horizon(selection: Selection) -> str:
    """For a file, which has no dashed line to tell projections from estimates."""
    return say(selection.cube.horizon_note)


def notes_on(selection: Selection) -> list[str]:
    about, is_fan = subject(selection), "quantile" in selection.members
    if is_fan and about is selection.spec:
        name = selection.spec.name.removesuffix("-quantiles")
        # These school ages are those of the reference date, not of the cut-off day.
        about = TABLES["population" if name == "school-age" else name]
    notes = [say(about.definition)]
    # An indicator's definition names its own period.
    if selection.cube.period and "indicator" not in selection.members:
        notes.append(say(selection.cube.period).rstrip(".") + ".")
    if periods.are_mixed(indicators := selection.present.get("indicator", [])):
        by_step = [code for code in indicators if periods.period_of(code) == periods.STEP]
        names = {"names": "; ".join(say(selection.label("indicator", code)) for code in by_step)}
        words = _(
            "These figures are of different periods. The following run from the year's reference "
            "date to the next, and not over the calendar year: %(names)s."
        )
        notes.append(words % names)
    if is_fan:
        uncertain = uncertain_in(selection.cube.axes["quantile"].attrs)
        if uncertain == ["fertility"]:
            notes.append(_("In these percentiles only fertility is uncertain."))
        else:
            names = {"names": say(component_names(uncertain))}
            notes.append(_("Uncertain in these percentiles: %(names)s.") % names)
    return notes


def links_to(source: Source, table: str, filters: Filters) -> list[Link]:
    links = [Link(_("Change the selection"), source.url("table", filters, table=table))]
    if source.can_download:
        filters = source.as_shown(table, filters)
        links.append(Link("Excel", source.data_url(table, filters, "xlsx")))
        links.append(Link("CSV", source.data_url(table, filters)))
    return links
