"""The settings, inputs and tables of the probabilistic projection."""

from typing import Annotated, Literal

from pydantic import Field

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    CHILDREN_PER_WOMAN,
    DEPARTMENT,
    PERSONS,
    SEX,
    YEAR,
)
from projections.catalogue.projection_settings import Year
from projections.catalogue.projection_tables import INDICATOR
from projections.catalogue.specs import Column, Dimension, InputKind, Section, TableSpec, setting
from projections.indicators import INDICATORS
from projections.text import Text

Percentile = Annotated[float, Field(ge=0.5, le=99.5, multiple_of=0.5)]
ALWAYS_PUBLISHED = (2.5, 10.0, 50.0, 90.0, 97.5)


class Uncertainty(Section):
    trajectories: int = setting(
        2000,
        Text("Trajectories", "Trayectorias"),
        Text(
            "How many futures of fertility are simulated. More give steadier bounds.",
            "Cuántos futuros de la fecundidad se simulan. Con más, los límites son más estables.",
        ),
        ge=100,
        le=50_000,
    )
    seed: int = setting(
        1,
        Text("Seed", "Semilla"),
        Text(
            "The same seed and inputs give the same figures.",
            "La misma semilla y los mismos insumos dan las mismas cifras.",
        ),
        ge=0,
        le=2**31 - 1,
    )
    percentiles: tuple[Percentile, ...] = setting(
        (),
        Text("Other percentiles", "Otros percentiles"),
        Text(
            "Published beside the median and the 80% and 95% intervals, in steps of 0.5.",
            "Se publican junto a la mediana y a los intervalos de 80% y 95%, en pasos de 0,5.",
        ),
        max_length=20,
    )
    period: Literal[1, 5] | None = setting(
        None,
        Text("Period of the model", "Período del modelo"),
        Text(
            "Whether the TFR moves every year or every five. By default, as the panel does, or "
            "yearly without one.",
            "Si la TGF varía cada año o cada cinco. Por omisión, como en el panel, o cada año si "
            "no lo hay.",
        ),
    )
    centre: Literal["model", "projection"] = setting(
        "model",
        Text("Median of the TFR", "Mediana de la TGF"),
        Text(
            "The trajectories can be moved so that their median is the main scenario's TFR.",
            "Las trayectorias pueden desplazarse para que su mediana sea la TGF del escenario "
            "principal.",
        ),
        choices={
            "model": Text("As the model gives it", "La que da el modelo"),
            "projection": Text("The main scenario's", "La del escenario principal"),
        },
    )
    first_year: Year | None = setting(
        None,
        Text("First uncertain year", "Primer año incierto"),
        Text(
            "By default, the first after those whose TFR is given or whose births are registered.",
            "Por omisión, el primero después de los que tienen TGF dada o nacimientos registrados.",
        ),
    )
    phase3_start: Year | None = setting(
        None,
        Text("Start of the country's phase III", "Inicio de la fase III del país"),
        Text(
            "From this year its own TFR informs its parameters. By default, by the UN's rule; "
            "where that is not met, they come from the world's alone.",
            "Desde este año su propia TGF informa sus parámetros. Por omisión, según la regla de "
            "la ONU; si no se cumple, surgen solo de los mundiales.",
        ),
    )
    panel_until: Year | None = setting(
        None,
        Text("Last year of the panel", "Último año del panel"),
        Text(
            "Later values, such as projected ones, are left out of the fit.",
            "Los valores posteriores, como los proyectados, quedan fuera del ajuste.",
        ),
    )
    iterations: int = setting(
        5000,
        Text("Iterations of each chain", "Iteraciones de cada cadena"),
        Text(
            "Of the fit to a panel, after its warm-up. Raise it if a check of convergence fails.",
            "Del ajuste a un panel, tras el calentamiento. Auméntelas si falla un control de "
            "convergencia.",
        ),
        ge=100,
        le=100_000,
    )


_COUNTRY = Dimension(
    "country_code", Text("Country", "País"), "text", aliases=("country", "LocID", "código")
)

INPUTS = (
    InputKind(
        "tfr_panel",
        Text("TFR of many countries", "TGF de muchos países"),
        Text(
            "The series to which the world's parameters are fitted, either by year or by "
            "five-year period (as in 1950-1955).",
            "Las series a las que se ajustan los parámetros mundiales, por año o por quinquenio "
            "(como 1950-1955).",
        ),
        (_COUNTRY, YEAR, Dimension("period", Text("Period", "Período"), "text")),
        (Column("tfr", Text("TFR", "TGF"), CHILDREN_PER_WOMAN, maximum=12),),
        frozenset({"year", "period"}),
    ),
    InputKind(
        "tfr_panel_countries",
        Text("Countries of the panel", "Países del panel"),
        Text(
            "Only those with the code 2 inform the world's parameters, as in bayesTFR. Without "
            "this list, all do.",
            "Solo los que tienen el código 2 informan los parámetros mundiales, como en bayesTFR. "
            "Sin esta lista, lo hacen todos.",
        ),
        (_COUNTRY,),
        (
            Column(
                "name",
                Text("Name", "Nombre"),
                Text("text", "texto"),
                None,
                required=False,
                is_text=True,
            ),
            Column(
                "bayestfr_include_code",
                Text("Include code", "Código de inclusión"),
                Text("0, 1 or 2", "0, 1 o 2"),
                maximum=2,
            ),
        ),
    ),
)


def quantile_code(percentile: float) -> str:
    return f"p{percentile:g}"


def _quantile_label(percentile: float) -> Text:
    if percentile == 50:
        return Text("Median", "Mediana")
    return Text("Percentile {p:g}", "Percentil {p:g}").format(p=percentile)


QUANTILE = Dimension(
    "quantile",
    Text("Percentile", "Percentil"),
    members={quantile_code(half / 2): _quantile_label(half / 2) for half in range(1, 200)},
)


def _of_trajectories(what: Text) -> Text:
    return Text(
        "{what}, over many simulated futures. Only fertility is uncertain in them: mortality and "
        "migration are the main scenario's, so the full uncertainty is wider. Percentiles do not "
        "add up: a total's come from the total of each future.",
        "{what}, entre muchos futuros simulados. En ellos solo la fecundidad es incierta: la "
        "mortalidad y la migración son las del escenario principal, así que la incertidumbre "
        "total es mayor. Los percentiles no se suman: los de un total surgen del total de cada "
        "futuro.",
    ).format(what=what)


TABLES = (
    TableSpec(
        "population-quantiles",
        Text("Population: percentiles", "Población: percentiles"),
        _of_trajectories(
            Text(
                "Percentiles of the residents on each year's reference date",
                "Percentiles de los residentes en la fecha de referencia de cada año",
            )
        ),
        PERSONS,
        (DEPARTMENT, YEAR, SEX, AGE, QUANTILE),
        additive=False,
    ),
    TableSpec(
        "births-quantiles",
        Text("Births: percentiles", "Nacimientos: percentiles"),
        _of_trajectories(
            Text(
                "Percentiles of the live births from the year's reference date to the next",
                "Percentiles de los nacidos vivos desde la fecha de referencia del año hasta la "
                "siguiente",
            )
        ),
        BIRTHS,
        (DEPARTMENT, YEAR, SEX, QUANTILE),
        additive=False,
    ),
    TableSpec(
        "indicators-quantiles",
        Text("Indicators: percentiles", "Indicadores: percentiles"),
        _of_trajectories(
            Text(
                "Percentiles of the total fertility rate and of the indicators that it moves",
                "Percentiles de la tasa global de fecundidad y de los indicadores que esta afecta",
            )
        ),
        Text("as each one states", "la de cada uno"),
        (DEPARTMENT, YEAR, INDICATOR, QUANTILE),
        additive=False,
        decimals=2,
        measures=INDICATORS,
        measure_dimension="indicator",
    ),
)
