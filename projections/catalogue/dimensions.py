"""The dimensions, units and shapes that several inputs and tables share."""

from collections.abc import Mapping

from projections.catalogue.specs import Column, Dimension, Measure, TableSpec
from projections.text import Text

SEXES = ("male", "female")
TOTAL = "total"
REGISTER_KINDS = ("births", "deaths", "department_births", "department_deaths")
"""The inputs in which each year and place has its own detail."""
UNDIVIDED: dict[str, int | str] = {"month": 0, "sex": TOTAL, "age": "0+"}
"""The member that a row of theirs has in a dimension that it lacks."""

DEPARTMENT = Dimension("department", Text("Department"), "territory", summable=True)
ORIGIN = Dimension("origin", Text("Origin"), "territory", summable=True)
DESTINATION = Dimension("destination", Text("Destination"), "territory", summable=True)
YEAR = Dimension("year", Text("Year"), "year")
MONTH = Dimension("month", Text("Month"), "month", summable=True)
DATE = Dimension("date", Text("Date"), "date")
AGE = Dimension("age", Text("Age"), "age", summable=True)
SEX = Dimension(
    "sex",
    Text("Sex"),
    members={"male": Text("Men"), "female": Text("Women")},
    summable=True,
)
SEX_OR_BOTH = Dimension("sex", SEX.label, members={**SEX.members, TOTAL: Text("Both sexes")})
"""Where both sexes together is a figure in its own right, which only some rows have."""
BASIS = Dimension(
    "basis",
    Text("Basis"),
    members={
        "given": Text("Given"),
        "adjusted": Text("Adjusted"),
        "modelled": Text("Modelled"),
        "projected": Text("Projected", context="basis"),
    },
)
BASIS_DEFINITIONS = {
    "given": Text("As the office gave it, or worked out from such figures alone."),
    "adjusted": Text("Given, and then corrected, completed, scaled or split."),
    "modelled": Text("A past figure that was not given, and comes from a model."),
    "projected": Text("It follows from the revision's hypotheses."),
}
SCENARIO = Dimension("scenario", Text("Scenario"), "text")

PERSONS = Text("persons")
BIRTHS = Text("births")
DEATHS = Text("deaths")
YEARS = Text("years")
PERCENT = Text("per 100")
PER_THOUSAND = Text("per 1,000")
CHILDREN_PER_WOMAN = Text("children per woman")
RATIO = Text("ratio")
VARIOUS = Text("as each one states")

CELLS = (DEPARTMENT, YEAR, SEX, AGE)


def value(
    unit: Text, minimum: float | None = 0, maximum: float | None = None, per_thousand: bool = False
) -> tuple[Column, ...]:
    """The single `value` column that most inputs have."""
    label = Text("Value")
    return (Column("value", label, unit, minimum, maximum, per_thousand=per_thousand),)


def measured(
    name: str,
    label: Text,
    definition: Text,
    measures: Mapping[str, Measure],
    *by: Dimension,
    unit: Text = VARIOUS,
    decimals: int = 0,
) -> TableSpec:
    """A table whose last dimension, `measure`, has members with units of their own."""
    members = {code: measure.label for code, measure in measures.items()}
    by = (*by, Dimension("measure", Text("Measure"), members=members))
    return TableSpec(name, label, definition, unit, by, False, decimals, measures, "measure")


def counts(
    name: str,
    label: Text,
    definition: Text,
    unit: Text = PERSONS,
    by: tuple[Dimension, ...] = CELLS,
    decimals: int = 0,
) -> TableSpec:
    """A table of people or events, which add up."""
    return TableSpec(name, label, definition, unit, by, additive=True, decimals=decimals)
