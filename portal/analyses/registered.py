"""Everything that a revision may show, in the order of its report."""

from portal.analyses import areas, estimates, imported, lost_births, projection
from portal.analyses.school_age import presentation as school_age
from portal.analyses.uncertainty import presentation as uncertainty
from portal.pages.builder import view as builder
from portal.pages.registry import Page, Presentation
from portal.pages.views import department, last_revision, lists, overview, scenarios
from portal.reports.chapters import comparisons, country, territories
from projections.text import Text

_POPULATION = Presentation(
    pages=[
        Page("revision", overview.revision, Text("Overview"), order=10, path=""),
        Page(
            "departments",
            department.departments,
            Text("Departments"),
            lambda source: source.has_departments,
            order=20,
            download=department.departments_file,
        ),
        Page(
            "department",
            department.department,
            under="departments",
            path="departments/<path:code>/",
        ),
        Page("tables", lists.tables, Text("Tables"), order=40, has_charts=False),
        Page("table", builder.show, under="tables", path="tables/<slug:table>/"),
        Page("choose", builder.choose, path="tables/<slug:table>/choose/", has_charts=False),
    ],
    chapters=[country.size, country.ages, territories.departments],
)
_SCENARIOS = Presentation(
    pages=[
        Page(
            "scenarios",
            scenarios.scenarios,
            Text("Scenarios"),
            lambda source: len(source.scenarios) > 1,
            order=50,
            download=scenarios.scenarios_file,
            by_scenario=False,
        )
    ],
    chapters=[comparisons.scenarios],
)
_EARLIER_REVISIONS = Presentation(
    pages=[
        Page(
            "last-revision",
            last_revision.last_revision,
            Text("The last revision"),
            last_revision.is_published,
            order=70,
            download=last_revision.errors_file,
            by_scenario=False,
        )
    ],
    chapters=[comparisons.previous],
)

PRESENTATIONS = [
    imported.PRESENTATION,
    estimates.PRESENTATION,
    projection.PRESENTATION,
    _POPULATION,
    areas.PRESENTATION,
    school_age.PRESENTATION,
    lost_births.PRESENTATION,
    _SCENARIOS,
    uncertainty.PRESENTATION,
    _EARLIER_REVISIONS,
]
