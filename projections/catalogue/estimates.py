"""The settings, inputs and tables of the estimates from censuses."""

import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from projections.catalogue.census_data import INPUTS, TABLES
from projections.catalogue.projection_settings import AgeSpan, Year
from projections.catalogue.specs import Section, setting
from projections.text import ProjectionError, Text

__all__ = ["INPUTS", "TABLES", "Estimates", "Omission", "day_in"]


def day_in(year: int, month_day: str) -> datetime.date:
    return datetime.date.fromisoformat(f"{year}-{month_day}")


def _a_day_of_every_year(month_day: str) -> str:
    try:
        return day_in(2001, month_day).strftime("%m-%d")
    except ValueError:
        raise ProjectionError(
            Text(
                "must be a month and a day that every year has, as in 06-30",
                "debe ser un mes y un día que existan todos los años, como 06-30",
            )
        ) from None


MonthDay = Annotated[str, AfterValidator(_a_day_of_every_year)]
Omission = Annotated[float, Field(ge=0, le=90)]


class Estimates(Section):
    method: Literal["cohorts", "residual", "splice"] = setting(
        "cohorts",
        Text("Method between censuses", "Método entre censos"),
        Text(
            "How the years between censuses are filled in.",
            "Cómo se completan los años entre censos.",
        ),
        choices={
            "cohorts": Text(
                "Cohorts with known migration, and a closing error",
                "Cohortes con migración conocida y error de cierre",
            ),
            "residual": Text(
                "Cohorts with migration by residual", "Cohortes con migración por residuo"
            ),
            "splice": Text("Splice an earlier projection", "Empalmar una proyección anterior"),
        },
    )
    reference_day: MonthDay | None = setting(
        None,
        Text("Reference day", "Día de referencia"),
        Text(
            "The day of each year's estimate (in a file, 06-30). By default the base date's, or "
            "30 June.",
            "El día de la estimación de cada año. Por omisión, el de la fecha "
            "base o el 30 de junio.",
        ),
    )
    last_year: Year | None = setting(
        None,
        Text("Last year to estimate", "Último año que se estima"),
        Text(
            "Years after the last census go on with registered events. By default the base "
            "date's year, or the last census's.",
            "Los años posteriores al último censo siguen con los hechos registrados. Por "
            "omisión, el año de la fecha base o el del último censo.",
        ),
    )
    omission_base: Literal["true", "counted"] = setting(
        "true",
        Text("Base of census omission", "Base de la omisión censal"),
        Text(
            "What the omission rates are a percentage of.",
            "De qué son un porcentaje las tasas de omisión.",
        ),
        choices={
            "true": Text("The counted and the omitted", "Los censados y los omitidos"),
            "counted": Text("The counted alone", "Solo los censados"),
        },
    )
    rebuild_censuses: tuple[Year, ...] = setting(
        (),
        Text("Censuses whose children are rebuilt", "Censos cuyos niños se reconstruyen"),
        Text(
            "Their years. Their children are replaced by the survivors of the registered births.",
            "Sus años. Sus niños se reemplazan por los sobrevivientes de los nacimientos "
            "registrados.",
        ),
    )
    rebuild_under: int = setting(
        10,
        Text("Rebuild children under", "Reconstruir a los menores de"),
        Text("The first age that is left as counted.", "La primera edad que queda como se censó."),
        ge=1,
        le=20,
    )
    smooth_ages: AgeSpan | None = setting(
        None,
        Text("Ages to smooth", "Edades que se suavizan"),
        Text(
            "First and last age of the moving average. Without them nothing is smoothed.",
            "Primera y última edad de la media móvil. Sin ellas no se suaviza.",
        ),
    )
    smooth_width: Literal[3, 5, 7, 9] = setting(
        5,
        Text("Width of the moving average", "Amplitud de la media móvil"),
        Text("How many ages are averaged.", "Cuántas edades se promedian."),
    )
    smooth_censuses: tuple[Year, ...] = setting(
        (),
        Text("Censuses to smooth", "Censos que se suavizan"),
        Text("Their years. By default, all.", "Sus años. Por omisión, todos."),
    )
    birth_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered births (%)", "Subregistro de nacimientos (%)"),
        Text(
            "Per 100 that occurred, in a few years joined by straight lines and held level "
            "beyond them.",
            "Por cada 100 ocurridos, en algunos años unidos por rectas y constante fuera de ellos.",
        ),
    )
    death_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered deaths (%)", "Subregistro de defunciones (%)"),
        Text(
            "Per 100 that occurred, in a few years joined by straight lines and held level "
            "beyond them.",
            "Por cada 100 ocurridas, en algunos años unidos por rectas y constante fuera de ellos.",
        ),
    )
    missing_vitals: Literal["refuse", "interpolate"] = setting(
        "refuse",
        Text("A year without births or deaths", "Un año sin nacimientos o defunciones"),
        Text(
            "What to do when the registers lack a year that the cohorts pass through.",
            "Qué hacer cuando a los registros les falta un año por el que pasan las cohortes.",
        ),
        choices={
            "refuse": Text("Stop and name it", "Detenerse e indicarlo"),
            "interpolate": Text(
                "Take it from the neighbouring years", "Tomarlo de los años vecinos"
            ),
        },
    )
