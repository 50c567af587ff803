"""The settings, inputs and tables of the population by area."""

from projections.catalogue.dimensions import AGE, DATE, DEPARTMENT, PERSONS, SEX, YEAR, value
from projections.catalogue.specs import Dimension, InputKind, Section, TableSpec, setting
from projections.text import Text

AREA = Dimension(
    "area",
    Text("Area"),
    members={
        "urban": Text("Urban"),
        "urban_5000": Text("Localities of 5,000 or more"),
        "urban_rest": Text("Other urban"),
        "rural": Text("Rural"),
    },
    summable=True,
)


class Areas(Section):
    share_floor: float = setting(
        0.0,
        Text("Lower limit of an area's share (%)"),
        Text("The logistic's lower asymptote. A share at or under it is held level."),
        ge=0,
        lt=50,
    )
    share_ceiling: float = setting(
        100.0,
        Text("Upper limit of an area's share (%)"),
        Text("The logistic's upper asymptote. A share at or over it is held level."),
        gt=50,
        le=100,
    )


INPUTS = (
    InputKind(
        "area_censuses",
        Text("Censuses by area"),
        Text(
            "People counted in each area. One census needs no date. A territory that is wholly "
            "urban or rural has that area alone."
        ),
        (DATE, DEPARTMENT, AREA, SEX, AGE),
        value(PERSONS),
        frozenset({"date", "department", "sex", "age"}),
        additive=True,
    ),
)
TABLES = (
    TableSpec(
        "population-by-area",
        Text("Population by area"),
        Text("Residents of urban and rural areas on the reference date of each year."),
        PERSONS,
        (DEPARTMENT, AREA, YEAR, SEX, AGE),
        additive=True,
    ),
)
