"""The hypotheses of the cohort-component projection."""

from typing import Annotated, Generic, Literal, TypeVar

from pydantic import AfterValidator, Field

from projections.catalogue.specs import Section, setting
from projections.text import ProjectionError, Text

T = TypeVar("T")
Year = Annotated[int, Field(ge=1700, le=2300)]


def _in_order(span: tuple[int, int]) -> tuple[int, int]:
    if span[0] > span[1]:
        raise ProjectionError(
            Text("the first must not pass the last", "el primero no puede superar al último")
        )
    return span


YearSpan = Annotated[tuple[Year, Year], AfterValidator(_in_order)]
AgeSpan = Annotated[tuple[int, int], AfterValidator(_in_order)]
Tfr = Annotated[float, Field(ge=0, le=12)]
LifeSpan = Annotated[float, Field(ge=0, le=130)]


class BySex(Section, Generic[T]):
    male: T = setting(..., Text("Men", "Hombres"), Text("For men.", "Para los hombres."))
    female: T = setting(..., Text("Women", "Mujeres"), Text("For women.", "Para las mujeres."))


_METHODS = {
    "logistic": Text("Logistic trend", "Tendencia logística"),
    "constant": Text(
        "Constant at the last observed value", "Constante en el último valor observado"
    ),
}
_DEPARTMENT_YEARS = (
    Text("Years of the departments' data", "Años de los datos departamentales"),
    Text(
        "First and last year of the departments' base period. By default, the last five observed.",
        "Primer y último año del período base de los departamentos. Por omisión, los últimos "
        "cinco observados.",
    ),
)
_PATTERN_YEARS = (
    Text("Years of the starting age pattern", "Años del patrón inicial por edad"),
    Text(
        "First and last year to average. By default, the last three observed.",
        "Primer y último año que se promedian. Por omisión, los últimos tres observados.",
    ),
)
_TREND_YEARS = (
    Text("Years of the trend", "Años de la tendencia"),
    Text(
        "First and last observed year to fit the logistic to. By default, all of them.",
        "Primer y último año observado a los que se ajusta la logística. Por omisión, todos.",
    ),
)


class Fertility(Section):
    method: Literal["logistic", "constant"] = setting(
        "logistic",
        Text("Method for the level", "Método para el nivel"),
        Text(
            "How the total fertility rate (TFR) goes on, where no path is typed.",
            "Cómo sigue la tasa global de fecundidad (TGF) cuando no se indica una trayectoria.",
        ),
        choices=_METHODS,
    )
    tfr_floor: Tfr | None = setting(
        None,
        Text("Lower limit of the TFR", "Límite inferior de la TGF"),
        Text(
            "The logistic's lower asymptote, below every observed value. The logistic needs it.",
            "Asíntota inferior de la logística, por debajo de todos los valores observados. La "
            "logística la requiere.",
        ),
    )
    tfr_ceiling: Tfr = setting(
        5.0,
        Text("Upper limit of the TFR", "Límite superior de la TGF"),
        Text(
            "The logistic's upper asymptote, above every observed value.",
            "Asíntota superior de la logística, por encima de todos los valores observados.",
        ),
    )
    trend_years: YearSpan | None = setting(None, *_TREND_YEARS)
    tfr_path: dict[Year, Tfr] = setting(
        {},
        Text("Path of the TFR", "Trayectoria de la TGF"),
        Text(
            "A few years with their values, joined by straight lines from the last observed year. "
            "It replaces the method.",
            "Algunos años con sus valores, unidos por rectas desde el último año observado. "
            "Reemplaza al método.",
        ),
    )
    tfr_shift: float = setting(
        0.0,
        Text("Shift of the TFR", "Desvío de la TGF"),
        Text(
            "Children per woman added to the projected TFR: 0.5 for a high scenario, -0.5 for a "
            "low one.",
            "Hijos por mujer que se suman a la TGF proyectada: 0,5 en un escenario alto, -0,5 en "
            "uno bajo.",
        ),
        ge=-3,
        le=3,
    )
    shift_years: int = setting(
        10,
        Text("Years to reach the shift", "Años hasta alcanzar el desvío"),
        Text(
            "The shift grows evenly over this many years.",
            "El desvío crece de manera uniforme durante estos años.",
        ),
        ge=1,
        le=100,
    )
    pattern_years: YearSpan | None = setting(None, *_PATTERN_YEARS)
    mean_age: float = setting(
        28.0,
        Text("Mean age of the model pattern", "Edad media del patrón modelo"),
        Text(
            "Used only where neither rates nor births by age of mother are given.",
            "Solo se usa cuando no hay tasas ni nacimientos por edad de la madre.",
        ),
        ge=22,
        le=36,
    )
    gompertz_alpha: float = setting(
        0.0,
        Text("Gompertz α at the horizon", "α de Gompertz en el horizonte"),
        Text(
            "Above 0, women have their children later.",
            "Por encima de 0, las mujeres tienen sus hijos más tarde.",
        ),
        ge=-2,
        le=2,
    )
    gompertz_beta: float = setting(
        1.0,
        Text("Gompertz β at the horizon", "β de Gompertz en el horizonte"),
        Text(
            "Above 1, births gather closer to the mean age.",
            "Por encima de 1, los nacimientos se concentran en torno a la edad media.",
        ),
        ge=0.3,
        le=3,
    )
    department_years: YearSpan | None = setting(None, *_DEPARTMENT_YEARS)
    sex_ratio_at_birth: float = setting(
        1.05,
        Text("Sex ratio at birth", "Razón de sexos al nacer"),
        Text(
            "Boys born for each girl, in years that no input covers.",
            "Varones nacidos por cada niña, en los años que ningún insumo cubre.",
        ),
        ge=0.8,
        le=1.4,
    )


class Mortality(Section):
    method: Literal["logistic", "constant"] = setting(
        "logistic",
        Text("Method for the level", "Método para el nivel"),
        Text(
            "How life expectancy goes on, where no path is typed.",
            "Cómo sigue la esperanza de vida cuando no se indica una trayectoria.",
        ),
        choices=_METHODS,
    )
    e0_ceiling: LifeSpan = setting(
        110.0,
        Text("Upper limit of life expectancy", "Límite superior de la esperanza de vida"),
        Text(
            "The logistic's upper asymptote, for both sexes.",
            "Asíntota superior de la logística, para ambos sexos.",
        ),
    )
    e0_floor: BySex[LifeSpan] | None = setting(
        None,
        Text("Lower limit of life expectancy", "Límite inferior de la esperanza de vida"),
        Text(
            "The logistic's lower asymptote. The logistic needs either this or a target.",
            "Asíntota inferior de la logística. La logística requiere este límite o una meta.",
        ),
    )
    e0_target: BySex[LifeSpan] | None = setting(
        None,
        Text("Life expectancy at the horizon", "Esperanza de vida en el horizonte"),
        Text(
            "The lower asymptote is solved so that the logistic reaches this target.",
            "La asíntota inferior se calcula para que la logística alcance esta meta.",
        ),
    )
    trend_years: YearSpan | None = setting(None, *_TREND_YEARS)
    e0_path: BySex[dict[Year, LifeSpan]] | None = setting(
        None,
        Text("Path of life expectancy", "Trayectoria de la esperanza de vida"),
        Text(
            "A few years with their values, joined by straight lines from the last observed year. "
            "It replaces the method.",
            "Algunos años con sus valores, unidos por rectas desde el último año observado. "
            "Reemplaza al método.",
        ),
    )
    pattern_years: YearSpan | None = setting(None, *_PATTERN_YEARS)
    smoothing: Literal["heligman_pollard", "none"] = setting(
        "heligman_pollard",
        Text("Smoothing of the starting table", "Suavizado de la tabla inicial"),
        Text(
            "Heligman and Pollard's law removes chance ups and downs and extends the table to the "
            "oldest ages.",
            "La ley de Heligman y Pollard quita las fluctuaciones aleatorias y extiende la tabla "
            "a las edades más altas.",
        ),
        choices={
            "heligman_pollard": Text("Heligman-Pollard", "Heligman-Pollard"),
            "none": Text("None", "Ninguno"),
        },
    )
    department_years: YearSpan | None = setting(None, *_DEPARTMENT_YEARS)
    convergence_year: Year | None = setting(
        None,
        Text("Year of convergence", "Año de convergencia"),
        Text(
            "When the departments' mortality meets the country's. By default, the year after the "
            "horizon.",
            "Cuándo la mortalidad de los departamentos alcanza a la del país. Por omisión, el año "
            "siguiente al horizonte.",
        ),
    )


class Migration(Section):
    net_total: float = setting(
        0.0,
        Text("Yearly net international migration", "Saldo migratorio internacional anual"),
        Text(
            "Immigrants less emigrants, in years that no input covers.",
            "Inmigrantes menos emigrantes, en los años que ningún insumo cubre.",
        ),
    )
    net_path: dict[Year, float] = setting(
        {},
        Text("Path of net migration", "Trayectoria del saldo migratorio"),
        Text(
            "A few years with their totals, joined by straight lines. It replaces the yearly "
            "figure.",
            "Algunos años con sus saldos, unidos por rectas. Reemplaza al saldo anual.",
        ),
    )
    mean_age: float = setting(
        29.0,
        Text("Mean age of the model migrant", "Edad media del migrante modelo"),
        Text(
            "Shapes the model age schedule for migrants whose ages are not given.",
            "Da forma al patrón modelo por edad de los migrantes cuyas edades no se indican.",
        ),
        ge=18,
        le=50,
    )
    timing: Literal["even", "end"] = setting(
        "even",
        Text("Timing of migration", "Momento de la migración"),
        Text(
            "When in each step migrants join or leave.",
            "En qué momento de cada paso llegan o se van los migrantes.",
        ),
        choices={
            "even": Text(
                "Half at the start, half at the end", "La mitad al inicio y la mitad al final"
            ),
            "end": Text("All at the end", "Todos al final"),
        },
    )
    flow_years: float = setting(
        5.0,
        Text("Years covered by the flows", "Años que abarcan los flujos"),
        Text(
            "How far back the census asked where people lived.",
            "Cuántos años atrás preguntó el censo dónde vivían las personas.",
        ),
        gt=0,
        le=20,
    )
    learn_ages: bool = setting(
        True,
        Text(
            "Learn migrants' ages from the estimates",
            "Inferir las edades de los migrantes de las estimaciones",
        ),
        Text(
            "For flows without ages, fit their age pattern to how each department's cohorts grew "
            "in the years before the base date.",
            "Para flujos sin edades, ajusta su patrón por edad a cómo crecieron las cohortes de "
            "cada departamento antes de la fecha base.",
        ),
    )
