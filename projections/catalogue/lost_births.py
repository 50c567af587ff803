"""The settings, inputs and tables of the births lost to migration."""

from collections.abc import Mapping

from projections.catalogue.dimensions import AGE, BIRTHS, PERCENT, YEAR, value
from projections.catalogue.estimates import Omission
from projections.catalogue.projection_settings import AgeSpan, Year, YearSpan
from projections.catalogue.specs import Dimension, InputKind, Measure, Section, TableSpec, setting
from projections.text import Text


class LostBirths(Section):
    years: YearSpan | None = setting(
        None,
        Text("Years", "Años"),
        Text(
            "First and last year. By default, those that have fertility rates and a population.",
            "Primer y último año. Por omisión, los que tienen tasas de fecundidad y población.",
        ),
    )
    ages: AgeSpan = setting(
        (15, 44),
        Text("Ages of the women", "Edades de las mujeres"),
        Text(
            "First and last age. Births are needed from the year in which the oldest was born.",
            "Primera y última edad. Se necesitan los nacimientos desde el año en que nació la "
            "mayor.",
        ),
    )
    birth_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered births (%)", "Subregistro de nacimientos (%)"),
        Text(
            "In the years when the women were born, per 100 that occurred: a few years joined by "
            "straight lines.",
            "En los años en que nacieron las mujeres, por cada 100 ocurridos: algunos años "
            "unidos por rectas.",
        ),
    )


INPUTS = (
    InputKind(
        "births_abroad",
        Text("Births abroad", "Nacimientos en el exterior"),
        Text(
            "Births to the country's emigrant women, by calendar year.",
            "Nacimientos de las mujeres emigradas del país, por año calendario.",
        ),
        (Dimension("country", Text("Country", "País"), "text", summable=True), YEAR),
        value(BIRTHS),
        frozenset({"country"}),
        additive=True,
    ),
)

_WOMEN = Text("women", "mujeres")
_VARIOUS = Text("as each one states", "la de cada uno")
BIRTH_MEASURES = {
    "expected": Measure(
        Text("Expected births", "Nacimientos esperados"),
        Text(
            "The year's fertility rates applied to the women that there would be with no "
            "migration.",
            "Las tasas de fecundidad del año aplicadas a las mujeres que habría sin migración.",
        ),
        BIRTHS,
        0,
    ),
    "observed": Measure(
        Text("Observed births", "Nacimientos observados"),
        Text(
            "The same rates applied to the resident women.",
            "Las mismas tasas aplicadas a las mujeres residentes.",
        ),
        BIRTHS,
        0,
    ),
    "lost": Measure(
        Text("Lost births", "Nacimientos perdidos"),
        Text(
            "Expected less observed. Below zero, migration added births.",
            "Esperados menos observados. Bajo cero, la migración sumó nacimientos.",
        ),
        BIRTHS,
        0,
    ),
}
SHARE_MEASURES = {
    "lost_share": Measure(
        Text("Lost per 100 observed", "Perdidos por 100 observados"),
        Text("Lost births over observed births.", "Nacimientos perdidos sobre observados."),
        PERCENT,
        1,
    ),
    "abroad": Measure(
        Text("Births abroad", "Nacimientos en el exterior"),
        Text("In the countries given.", "En los países aportados."),
        BIRTHS,
        0,
    ),
    "abroad_share": Measure(
        Text("Abroad per 100 lost", "En el exterior por 100 perdidos"),
        Text(
            "Births abroad over lost births, in years with a loss and every country's figure.",
            "Nacimientos en el exterior sobre perdidos, en los años con pérdida y con el dato de "
            "todos los países.",
        ),
        PERCENT,
        1,
    ),
}
WOMEN_MEASURES = {
    "expected": Measure(
        Text("Expected women", "Mujeres esperadas"),
        Text(
            "Survivors at mid-year of the girls born in the country.",
            "Sobrevivientes a mitad de año de las niñas nacidas en el país.",
        ),
        _WOMEN,
        0,
    ),
    "observed": Measure(
        Text("Resident women", "Mujeres residentes"),
        Text("At mid-year.", "A mitad de año."),
        _WOMEN,
        0,
    ),
    "gap": Measure(
        Text("Gap", "Diferencia"),
        Text("Resident less expected.", "Residentes menos esperadas."),
        _WOMEN,
        0,
    ),
    "gap_share": Measure(
        Text("Gap per 100 expected", "Diferencia por 100 esperadas"),
        Text("The gap over the expected women.", "La diferencia sobre las mujeres esperadas."),
        PERCENT,
        1,
    ),
}


def _table(
    name: str, label: Text, definition: Text, measures: Mapping[str, Measure], *by: Dimension
) -> TableSpec:
    units = {measure.unit for measure in measures.values()}
    members = {code: measure.label for code, measure in measures.items()}
    return TableSpec(
        name,
        label,
        definition,
        units.pop() if len(units) == 1 else _VARIOUS,
        (*by, Dimension("measure", Text("Measure", "Medida"), members=members)),
        additive=False,
        measures=measures,
        measure_dimension="measure",
    )


TABLES = (
    _table(
        "lost-births",
        Text("Births lost to migration", "Nacimientos perdidos por migración"),
        Text(
            "The births that there would have been with no migration, against those that there "
            "were.",
            "Los nacimientos que habría habido sin migración, frente a los que hubo.",
        ),
        BIRTH_MEASURES,
        YEAR,
    ),
    _table(
        "lost-births-shares",
        Text("Weight of the lost births", "Peso de los nacimientos perdidos"),
        Text(
            "The loss against the observed births, and births abroad against the loss.",
            "La pérdida frente a los nacimientos observados, y los del exterior frente a la "
            "pérdida.",
        ),
        SHARE_MEASURES,
        YEAR,
    ),
    _table(
        "women-gap",
        Text("Women gained or lost by migration", "Mujeres ganadas o perdidas por migración"),
        Text(
            "Resident women against those that there would be with no migration.",
            "Las mujeres residentes frente a las que habría sin migración.",
        ),
        WOMEN_MEASURES,
        YEAR,
        AGE,
    ),
)
