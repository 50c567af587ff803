"""The settings, inputs and tables of the population by area."""

from projections.catalogue.dimensions import AGE, DATE, DEPARTMENT, PERSONS, SEX, YEAR, value
from projections.catalogue.specs import Dimension, InputKind, Section, TableSpec, setting
from projections.text import Text

AREA = Dimension(
    "area",
    Text("Area", "Área"),
    members={
        "urban": Text("Urban", "Urbana"),
        "urban_5000": Text("Localities of 5,000 or more", "Localidades de 5.000 o más"),
        "urban_rest": Text("Other urban", "Resto urbano"),
        "rural": Text("Rural", "Rural"),
    },
    summable=True,
)


class Areas(Section):
    share_floor: float = setting(
        0.0,
        Text("Lower limit of an area's share (%)", "Límite inferior del peso de un área (%)"),
        Text(
            "The logistic's lower asymptote. A share at or under it is held level.",
            "Asíntota inferior de la logística. Un peso igual o menor se mantiene constante.",
        ),
        ge=0,
        lt=50,
    )
    share_ceiling: float = setting(
        100.0,
        Text("Upper limit of an area's share (%)", "Límite superior del peso de un área (%)"),
        Text(
            "The logistic's upper asymptote. A share at or over it is held level.",
            "Asíntota superior de la logística. Un peso igual o mayor se mantiene constante.",
        ),
        gt=50,
        le=100,
    )


INPUTS = (
    InputKind(
        "area_censuses",
        Text("Censuses by area", "Censos por área"),
        Text(
            "People counted in each area. One census needs no date. A territory that is wholly "
            "urban or rural has that area alone.",
            "Personas contadas en cada área. Un solo censo no necesita fecha. Un territorio "
            "enteramente urbano o rural lleva solo esa área.",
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
        Text("Population by area", "Población por área"),
        Text(
            "Residents of urban and rural areas on the reference date of each year.",
            "Residentes de las áreas urbanas y rurales en la fecha de referencia de cada año.",
        ),
        PERSONS,
        (DEPARTMENT, AREA, YEAR, SEX, AGE),
        additive=True,
    ),
)
