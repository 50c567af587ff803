"""The inputs of the cohort-component projection."""

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    CHILDREN_PER_WOMAN,
    DEATHS,
    DEPARTMENT,
    DESTINATION,
    MONTH,
    ORIGIN,
    PER_THOUSAND,
    PERSONS,
    RATIO,
    SEX,
    YEAR,
    YEARS,
    value,
)
from projections.catalogue.specs import Column, Dimension, InputKind
from projections.text import Text

_CODE = Dimension("department", Text("Code"), "text", aliases=("departamento",))
_NAME = Column("name", Text("Name"), Text("text"), None, is_text=True)
_FAMILY = Dimension("family", Text("Family"), "text", aliases=("type", "tipo", "model", "modelo"))
_LEVEL = Dimension("e0", Text("Level of life expectancy"), "text", aliases=("level", "nivel"))
_PER_PERSON = Text("per person and year")
_WEIGHT = Text("weight, on any scale")
_BIRTH_YEAR = Dimension(
    "birth_year",
    Text("Year of birth"),
    "year",
    summable=True,
    aliases=("cohort", "cohorte", "generación", "born"),
)
_NATIONAL = frozenset({"department"})


def _events(
    name: str, label: Text, definition: Text, column: tuple[Column, ...], *by: Dimension
) -> InputKind:
    """Counts by year, in whatever other detail there is."""
    dimensions = (DEPARTMENT, YEAR, *by, SEX, AGE)
    optional = frozenset(one.name for one in dimensions if one is not YEAR)
    return InputKind(name, label, definition, dimensions, column, optional, additive=True)


INPUTS = (
    InputKind(
        "departments",
        Text("Departments"),
        Text("The territories of the revision, with their codes and names."),
        (_CODE,),
        (
            _NAME,
            Column("ine_code", Text("Number"), Text("number"), required=False),
        ),
    ),
    InputKind(
        "territory_groups",
        Text("Groups of territories"),
        Text("Sets of departments to publish beside them, a row for each member of each group."),
        (Dimension("group", Text("Group"), "text"), DEPARTMENT),
        (_NAME,),
    ),
    InputKind(
        "population",
        Text("Population"),
        Text("Residents on the base date, and on the same day of any earlier years."),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(PERSONS),
        _NATIONAL,
        additive=True,
        all_ages=True,
    ),
    _events(
        "births",
        Text("Births"),
        Text("Live births by calendar year. The age is the mother's and the sex is the child's."),
        value(BIRTHS),
        MONTH,
    ),
    _events(
        "deaths",
        Text("Deaths"),
        Text("Deaths by calendar year and age at death."),
        value(DEATHS),
        MONTH,
    ),
    InputKind(
        "department_births",
        Text("Births by department"),
        Text("Each department's total by calendar year, where “Births” has only the country."),
        (DEPARTMENT, YEAR, SEX),
        value(BIRTHS),
        frozenset({"sex"}),
        additive=True,
    ),
    InputKind(
        "department_deaths",
        Text("Deaths by department"),
        Text("Each department's total by calendar year, where “Deaths” has only the country."),
        (DEPARTMENT, YEAR, SEX),
        value(DEATHS),
        frozenset({"sex"}),
        additive=True,
    ),
    InputKind(
        "deaths_by_birth_year",
        Text("Deaths by year of birth"),
        Text(
            "Deaths by calendar year and cohort. The earliest year of birth includes those before "
            "it, and one that is left out had no deaths."
        ),
        (DEPARTMENT, YEAR, SEX, _BIRTH_YEAR),
        value(DEATHS),
        _NATIONAL,
        additive=True,
    ),
    InputKind(
        "tfr",
        Text("Total fertility rate"),
        Text("The observed series, by calendar year. Later years are used as given."),
        (DEPARTMENT, YEAR),
        value(CHILDREN_PER_WOMAN, maximum=12),
        _NATIONAL,
    ),
    InputKind(
        "fertility_rates",
        Text("Fertility rates by age"),
        Text("Births in a calendar year for each woman of an age."),
        (DEPARTMENT, YEAR, AGE),
        value(_PER_PERSON, maximum=0.6, per_thousand=True),
        _NATIONAL,
    ),
    InputKind(
        "department_fertility",
        Text("Fertility by department"),
        Text("Each department's recent level and mean age, where its births by age are lacking."),
        (DEPARTMENT,),
        (
            Column("tfr", Text("TFR"), CHILDREN_PER_WOMAN, maximum=12),
            Column("mean_age", Text("Mean age"), YEARS, 18, 42, required=False),
        ),
    ),
    InputKind(
        "sex_ratio_at_birth",
        Text("Sex ratio at birth"),
        Text("Boys born for each girl."),
        (YEAR,),
        value(RATIO, 0.8, 1.4),
    ),
    InputKind(
        "life_expectancy",
        Text("Life expectancy"),
        Text("The observed series at birth, by calendar year. Later years are used as given."),
        (DEPARTMENT, YEAR, SEX),
        value(YEARS, 15, 115),
        _NATIONAL,
    ),
    InputKind(
        "mortality_rates",
        Text("Death rates by age"),
        Text("Central death rates (mx) by calendar year, complete or abridged."),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(_PER_PERSON, maximum=3, per_thousand=True),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "death_probabilities",
        Text("Probabilities of dying"),
        Text(
            "Life-table probabilities (qx) by calendar year, complete or abridged. The open "
            "group's “ex” or “mx”, if given, closes the table."
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        (
            *value(Text("probability"), maximum=1, per_thousand=True),
            Column("ex", Text("Life expectancy at that age"), YEARS, required=False),
            Column("mx", Text("Central death rate"), _PER_PERSON, required=False),
        ),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "survival_ratios",
        Text("Survival ratios"),
        Text(
            "Survival into each age over the step that starts in the year. The first age is for "
            "newborns, and the open group is for the last two ages together."
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(RATIO, maximum=1),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "model_life_table",
        Text("Model life table"),
        Text(
            "Death rates (mx) toward which mortality moves, from a table with a life expectancy "
            "above any that is projected."
        ),
        (SEX, AGE),
        value(_PER_PERSON, maximum=3, per_thousand=True),
    ),
    InputKind(
        "model_life_tables",
        Text("Families of model life tables"),
        Text(
            "Death rates (mx) of whole families at each level of life expectancy, such as the "
            "UN's nine. The run compares them with the observed table and uses the best, or the "
            "one named."
        ),
        (_FAMILY, SEX, _LEVEL, AGE),
        value(_PER_PERSON, maximum=3, per_thousand=True),
    ),
    InputKind(
        "department_life_expectancy",
        Text("Life expectancy by department"),
        Text("Each department's recent level at birth, where its deaths by age are lacking."),
        (DEPARTMENT, SEX),
        value(YEARS, 15, 115),
    ),
    InputKind(
        "migration_flows",
        Text("Flows between departments"),
        Text(
            "People who moved in the years before a census, whose year tells several apart. The "
            "age is at the move, unless a setting says otherwise; the mean age, for flows without "
            "ages, is at the census."
        ),
        (ORIGIN, DESTINATION, YEAR, SEX, AGE),
        (
            *value(PERSONS),
            Column("mean_age", Text("Mean age"), YEARS, 0, 110, required=False),
        ),
        frozenset({"year", "sex", "age"}),
        additive=True,
    ),
    InputKind(
        "net_internal_migration_rate",
        Text("Target of net internal migration"),
        Text(
            "Each department's yearly arrivals from other departments less departures for them, "
            "per 1,000 residents. The years given are joined by straight lines."
        ),
        (DEPARTMENT, YEAR),
        value(PER_THOUSAND, -200, 200),
    ),
    InputKind(
        "emigration_index",
        Text("Internal emigration index"),
        Text("The sum of a department's single-age rates of leaving for other departments."),
        (DEPARTMENT, SEX),
        value(Text("moves per person"), maximum=20),
    ),
    InputKind(
        "emigration_rates",
        Text("Internal emigration rates"),
        Text("Yearly rates of leaving for other departments."),
        (DEPARTMENT, SEX, AGE),
        value(_PER_PERSON, maximum=1, per_thousand=True),
        frozenset({"sex"}),
    ),
    InputKind(
        "destination_shares",
        Text("Destinations of internal migrants"),
        Text("Each department's share of all arrivals from other departments."),
        (DEPARTMENT, SEX, AGE),
        value(_WEIGHT),
        frozenset({"sex", "age"}),
    ),
    _events(
        "net_migration",
        Text("Net international migration"),
        Text("Immigrants less emigrants, by calendar year."),
        value(PERSONS, None),
    ),
    _events(
        "immigration",
        Text("Immigrants"),
        Text("People who arrive from abroad, by calendar year."),
        value(PERSONS),
    ),
    _events(
        "emigration",
        Text("Emigrants"),
        Text("People who leave for abroad, by calendar year."),
        value(PERSONS),
    ),
    InputKind(
        "international_emigration_rates",
        Text("International emigration rates"),
        Text(
            "The share of a cohort that leaves for abroad in a calendar year, by its age at the "
            "end. The years given are joined by straight lines."
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(_PER_PERSON, maximum=1, per_thousand=True),
        frozenset({"department", "year", "sex"}),
    ),
    InputKind(
        "migration_age_pattern",
        Text("Ages of international migrants"),
        Text("How a yearly total of migrants, net or gross, is spread by sex and age."),
        (SEX, AGE),
        value(_WEIGHT),
        frozenset({"sex"}),
        additive=True,
    ),
    InputKind(
        "international_shares",
        Text("Departments' shares of international migration"),
        Text("How the country's migrants, net or gross, are shared among its departments."),
        (DEPARTMENT, SEX),
        value(_WEIGHT),
        frozenset({"sex"}),
    ),
)


WIDEST_INTERVAL = 10
"""In years. Figures of migration that lie further apart are no sample of those between."""
