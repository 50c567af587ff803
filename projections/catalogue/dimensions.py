"""The dimensions and units that several inputs and tables share."""

from projections.catalogue.specs import Column, Dimension
from projections.text import Text

SEXES = ("male", "female")
TOTAL = "total"

DEPARTMENT = Dimension("department", Text("Department", "Departamento"), "territory", summable=True)
ORIGIN = Dimension("origin", Text("Origin", "Origen"), "territory", summable=True)
DESTINATION = Dimension("destination", Text("Destination", "Destino"), "territory", summable=True)
YEAR = Dimension("year", Text("Year", "Año"), "year")
MONTH = Dimension("month", Text("Month", "Mes"), "month", summable=True)
DATE = Dimension("date", Text("Date", "Fecha"), "date")
AGE = Dimension("age", Text("Age", "Edad"), "age", summable=True)
SEX = Dimension(
    "sex",
    Text("Sex", "Sexo"),
    members={"male": Text("Men", "Hombres"), "female": Text("Women", "Mujeres")},
    summable=True,
)
SCENARIO = Dimension("scenario", Text("Scenario", "Escenario"), "text")

PERSONS = Text("persons", "personas")
BIRTHS = Text("births", "nacimientos")
DEATHS = Text("deaths", "defunciones")
YEARS = Text("years", "años")
PERCENT = Text("per 100", "por 100")
PER_THOUSAND = Text("per 1,000", "por 1.000")
CHILDREN_PER_WOMAN = Text("children per woman", "hijos por mujer")
RATIO = Text("ratio", "razón")


def value(
    unit: Text, minimum: float | None = 0, maximum: float | None = None, per_thousand: bool = False
) -> tuple[Column, ...]:
    """The single `value` column that most inputs have."""
    label = Text("Value", "Valor")
    return (Column("value", label, unit, minimum, maximum, per_thousand=per_thousand),)
