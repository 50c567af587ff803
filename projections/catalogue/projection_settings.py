"""The hypotheses of the cohort-component projection."""

from typing import Annotated, Generic, Literal, TypeVar

from pydantic import AfterValidator, Field

from projections.catalogue.specs import Section, setting
from projections.text import ProjectionError, Text

T = TypeVar("T")
Year = Annotated[int, Field(ge=1700, le=2300)]


def _in_order(span: tuple[int, int]) -> tuple[int, int]:
    if span[0] > span[1]:
        raise ProjectionError(Text("the first must not pass the last"))
    return span


YearSpan = Annotated[tuple[Year, Year], AfterValidator(_in_order)]
AgeSpan = Annotated[tuple[int, int], AfterValidator(_in_order)]
Tfr = Annotated[float, Field(ge=0, le=12)]
LifeSpan = Annotated[float, Field(ge=0, le=130)]


class BySex(Section, Generic[T]):
    male: T = setting(..., Text("Men"), Text("For men."))
    female: T = setting(..., Text("Women"), Text("For women."))


_METHODS = {
    "logistic": Text("Logistic trend"),
    "constant": Text("Constant at the last observed value"),
}
_DEPARTMENT_YEARS = (
    Text("Years of the departments' data"),
    Text(
        "First and last year of the departments' base period. By default, the last five observed."
    ),
)
_PATTERN_YEARS = (
    Text("Years of the starting age pattern"),
    Text("First and last year to average. By default, the last three observed."),
)
_TREND_YEARS = (
    Text("Years of the trend"),
    Text("First and last observed year to fit the logistic to. By default, all of them."),
)
_EXCLUDE_YEARS = (
    Text("Years left out"),
    Text(
        "Unusual years, such as a pandemic's. They are published at their own level, but shape "
        "neither the trend, nor its starting point, nor the age pattern."
    ),
)
_RECOVERY_YEAR = (
    Text("Year in which the trend is regained"),
    Text(
        "The last observed year's gap from the trend fades until then. By default it is gone at "
        "once if that year is left out, and otherwise in the target year."
    ),
)
_HELD_FROM = (
    Text("No change after"),
    Text("From this year everything stays as it is then, whatever the inputs and hypotheses say."),
)

_FERTILITY = ("tfr", "fertility_rates")
_MORTALITY = ("life_expectancy", "mortality_rates", "death_probabilities")
_EMIGRATION = ("emigration", "international_emigration_rates")


class Fertility(Section):
    method: Literal["logistic", "constant"] = setting(
        "logistic",
        Text("Method for the level"),
        Text("How the total fertility rate (TFR) goes on, where no path is typed."),
        choices=_METHODS,
        replaces=("tfr_path",),
        beats=_FERTILITY,
    )
    tfr_floor: Tfr | None = setting(
        None,
        Text("Lower limit of the TFR"),
        Text(
            "The logistic's lower asymptote, below every observed value. Without it, a path is "
            "proposed."
        ),
        replaces=("tfr_path", "method"),
        beats=_FERTILITY,
    )
    tfr_ceiling: Tfr = setting(
        5.0,
        Text("Upper limit of the TFR"),
        Text("The logistic's upper asymptote, above every observed value."),
    )
    trend_years: YearSpan | None = setting(None, *_TREND_YEARS)
    exclude_years: tuple[Year, ...] = setting((), *_EXCLUDE_YEARS)
    recovery_year: Year | None = setting(None, *_RECOVERY_YEAR)
    target_year: Year | None = setting(
        None,
        Text("Target year"),
        Text(
            "When the final age pattern is reached and the TFR joins its fitted trend. By default, "
            "the horizon. With a year here, moving the horizon changes no earlier year."
        ),
    )
    tfr_path: dict[Year, Tfr] = setting(
        {},
        Text("Path of the TFR"),
        Text(
            "A few years with their values, joined by straight lines from the last observed year. "
            "It replaces the method."
        ),
        beats=_FERTILITY,
    )
    tfr_shift: float = setting(
        0.0,
        Text("Shift of the TFR"),
        Text(
            "Children per woman added to the projected TFR: 0.5 for a high scenario, -0.5 for a "
            "low one."
        ),
        ge=-3,
        le=3,
    )
    shift_years: int = setting(
        10,
        Text("Years to reach the shift"),
        Text("The shift grows evenly over this many years."),
        ge=1,
        le=100,
        only_with=("tfr_shift",),
    )
    held_from: Year | None = setting(None, *_HELD_FROM)
    pattern_years: YearSpan | None = setting(None, *_PATTERN_YEARS)
    mean_age: float = setting(
        28.0,
        Text("Mean age of the model pattern"),
        Text("Used only where neither rates nor births by age of mother are given."),
        ge=22,
        le=36,
    )
    gompertz_alpha: float = setting(
        0.0,
        Text("Gompertz α in the target year"),
        Text("Above 0, women have their children later."),
        ge=-2,
        le=2,
    )
    gompertz_beta: float = setting(
        1.0,
        Text("Gompertz β in the target year"),
        Text("Above 1, births gather closer to the mean age."),
        ge=0.3,
        le=3,
    )
    department_years: YearSpan | None = setting(None, *_DEPARTMENT_YEARS, of="departments")
    convergence_year: Year | None = setting(
        None,
        Text("Year of convergence"),
        Text(
            "When the departments' fertility meets the country's. By default they near the lower "
            "limit at the country's pace, or without one meet it in the target year."
        ),
        of="departments",
    )
    complete_last_year: bool = setting(
        False,
        Text("Complete the last year of births"),
        Text(
            "Where it has only its first months, estimate the rest by their usual share of a year."
        ),
    )
    last_year_months: int | None = setting(
        None,
        Text("Months in the last year of births"),
        Text(
            "How many, from January, its total covers, where no input has it by month. The year "
            "is then completed."
        ),
        ge=1,
        le=11,
    )
    sex_ratio_at_birth: float = setting(
        1.05,
        Text("Sex ratio at birth"),
        Text(
            "Boys born for each girl, in years that no input covers. Left out, it is that of "
            "the last births registered by sex, if there are any."
        ),
        ge=0.8,
        le=1.4,
    )


class Mortality(Section):
    method: Literal["logistic", "constant"] = setting(
        "logistic",
        Text("Method for the level"),
        Text("How life expectancy goes on, where no path is typed."),
        choices=_METHODS,
        replaces=("e0_path",),
        beats=(*_MORTALITY, "survival_ratios"),
    )
    e0_ceiling: LifeSpan = setting(
        110.0,
        Text("Upper limit of life expectancy"),
        Text("The logistic's upper asymptote, for both sexes."),
    )
    e0_floor: BySex[LifeSpan] | None = setting(
        None,
        Text("Lower limit of life expectancy"),
        Text("The logistic's lower asymptote. Without this or a target, a path is proposed."),
        replaces=("e0_target", "e0_path", "method"),
        beats=_MORTALITY,
    )
    e0_target: BySex[LifeSpan] | None = setting(
        None,
        Text("Life expectancy in the target year"),
        Text("The lower asymptote is solved so that the logistic reaches this target."),
        replaces=("e0_floor", "e0_path", "method"),
        beats=_MORTALITY,
    )
    target_year: Year | None = setting(
        None,
        Text("Target year"),
        Text(
            "When life expectancy reaches its target and joins its fitted trend. By default, the "
            "horizon. With a year here, moving the horizon changes no earlier year."
        ),
    )
    trend_years: YearSpan | None = setting(None, *_TREND_YEARS)
    exclude_years: tuple[Year, ...] = setting((), *_EXCLUDE_YEARS)
    recovery_year: Year | None = setting(None, *_RECOVERY_YEAR)
    e0_path: BySex[dict[Year, LifeSpan]] | None = setting(
        None,
        Text("Path of life expectancy"),
        Text(
            "A few years with their values, joined by straight lines from the last observed year. "
            "It replaces the method."
        ),
        beats=_MORTALITY,
    )
    e0_shift: float = setting(
        0.0,
        Text("Shift of life expectancy"),
        Text(
            "Years added to it by the target year, evenly: 2 for a high scenario, -2 for a low one."
        ),
        ge=-20,
        le=20,
    )
    held_from: Year | None = setting(None, *_HELD_FROM)
    pattern_years: YearSpan | None = setting(None, *_PATTERN_YEARS)
    model_family: str | None = setting(
        None,
        Text("Family of model life tables"),
        Text(
            "Its name in the input of families, such as CD_West. By default, the one that fits "
            "best."
        ),
        max_length=100,
    )
    smoothing: Literal["topals", "heligman_pollard", "none"] = setting(
        "topals",
        Text("Smoothing of the starting table"),
        Text(
            "Removes chance ups and downs. TOPALS keeps the observed life expectancy at 0, 65 and "
            "80, in a population of any size. Heligman and Pollard's law needs many deaths, and "
            "may miss the oldest ages."
        ),
        formerly={"0.1.0": "heligman_pollard"},
        choices={
            "topals": Text("TOPALS, keeping life expectancy"),
            "heligman_pollard": Text("Heligman-Pollard"),
            "none": Text("None"),
        },
        off="none",
    )
    department_years: YearSpan | None = setting(None, *_DEPARTMENT_YEARS, of="departments")
    convergence_year: Year | None = setting(
        None,
        Text("Year of convergence"),
        Text(
            "When the departments' mortality meets the country's. By default, the year after the "
            "target year."
        ),
        of="departments",
    )


Persons = Annotated[float, Field(ge=0)]
Multiplier = Annotated[float, Field(ge=0, le=10)]
_NET = ("net_total", "net_path")
_GROSS = ("immigration_total", "immigration_path", "emigration_total", "emigration_path")
_REPLACES_THE_TOTAL = Text(
    "A few years with their totals, joined by straight lines. It replaces the yearly figure."
)


class Migration(Section):
    net_total: float = setting(
        0.0,
        Text("Yearly net international migration"),
        Text("Immigrants less emigrants, in years that no input covers."),
        replaces=("net_path", *_GROSS),
        replaced_by="net_path",
        beats=("net_migration", "immigration", *_EMIGRATION),
    )
    net_path: dict[Year, float] = setting(
        {},
        Text("Path of net migration"),
        _REPLACES_THE_TOTAL,
        replaces=_GROSS,
        beats=("net_migration", "immigration", *_EMIGRATION),
    )
    immigration_total: Persons | None = setting(
        None,
        Text("Yearly immigrants"),
        Text("Arrivals from abroad, in years that no input covers. Use it in place of the net."),
        replaces=("immigration_path", *_NET),
        replaced_by="immigration_path",
        beats=("net_migration", "immigration"),
    )
    immigration_path: dict[Year, Persons] = setting(
        {},
        Text("Path of immigration"),
        _REPLACES_THE_TOTAL,
        replaces=_NET,
        beats=("net_migration", "immigration"),
    )
    emigration_total: Persons | None = setting(
        None,
        Text("Yearly emigrants"),
        Text("Departures abroad, in years that no input covers. Use it in place of the net."),
        replaces=("emigration_path", *_NET),
        replaced_by="emigration_path",
        beats=("net_migration", *_EMIGRATION),
    )
    emigration_path: dict[Year, Persons] = setting(
        {},
        Text("Path of emigration"),
        _REPLACES_THE_TOTAL,
        replaces=_NET,
        beats=("net_migration", *_EMIGRATION),
    )
    emigration_rates_path: dict[Year, Multiplier] = setting(
        {},
        Text("Path of the rates of emigration abroad"),
        Text(
            "What multiplies the given rates in a few years, joined by straight lines: 1 leaves "
            "them as they are."
        ),
    )
    internal_path: dict[Year, Multiplier] = setting(
        {},
        Text("Path of internal migration"),
        Text(
            "What multiplies moves between departments, and any targets, in a few years joined by "
            "straight lines: 1 leaves them as they are, and 0 ends them."
        ),
    )
    internal_model: Literal["pool", "origin_destination"] = setting(
        "pool",
        Text("Destinations of internal migrants"),
        Text("Whether where people go depends on where they come from, as the flows say."),
        choices={
            "pool": Text("One pool for all origins"),
            "origin_destination": Text("From each origin to each destination"),
        },
        starting="origin_destination",
        of="departments",
    )
    international: bool = setting(
        True,
        Text("International migration", context="projection settings"),
        Text(
            "Without it nobody enters or leaves the country, whatever the inputs and hypotheses "
            "say."
        ),
    )
    held_from: Year | None = setting(None, *_HELD_FROM)
    mean_age: float = setting(
        29.0,
        Text("Mean age of the model migrant"),
        Text("Shapes the model age schedule for migrants whose ages are not given."),
        ge=18,
        le=50,
    )
    timing: Literal["even", "end"] = setting(
        "even",
        Text("Timing of migration"),
        Text("When in each step migrants join or leave."),
        choices={
            "even": Text("Half at the start, half at the end"),
            "end": Text("All at the end"),
        },
    )
    flow_years: float = setting(
        5.0,
        Text("Years covered by the flows"),
        Text("How far back the census asked where people lived."),
        gt=0,
        le=20,
        of="departments",
    )
    flow_censuses: tuple[Year, ...] = setting(
        (),
        Text("Censuses of the flows"),
        Text(
            "Where flows have several years, those whose rates are averaged. By default, the last "
            "up to the base year."
        ),
        of="departments",
    )
    flow_ages: Literal["move", "census"] = setting(
        "move",
        Text("Ages in the flows"),
        Text("When the movers had the age that the flows give."),
        choices={"move": Text("At the move"), "census": Text("At the census")},
        of="departments",
    )
    learn_ages: bool = setting(
        True,
        Text("Learn migrants' ages from the estimates"),
        Text(
            "For flows without ages, fit their age pattern to how each department's cohorts grew "
            "in the years before the base date."
        ),
        of="departments",
        off=False,
    )
