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
    PERSONS,
    RATIO,
    SEX,
    YEAR,
    YEARS,
    value,
)
from projections.catalogue.specs import Column, Dimension, InputKind
from projections.text import Text

_CODE = Dimension("department", Text("Code", "Código"), "text", aliases=("departamento",))
_NAME = Column("name", Text("Name", "Nombre"), Text("text", "texto"), None, is_text=True)
_PER_PERSON = Text("per person and year", "por persona y año")
_WEIGHT = Text("weight, on any scale", "peso, en cualquier escala")
_NATIONAL = frozenset({"department"})

INPUTS = (
    InputKind(
        "departments",
        Text("Departments", "Departamentos"),
        Text(
            "The territories of the revision, in place of Uruguay's 19 departments.",
            "Los territorios de la revisión, en lugar de los 19 departamentos de Uruguay.",
        ),
        (_CODE,),
        (
            _NAME,
            Column("ine_code", Text("Number", "Número"), Text("number", "número"), required=False),
        ),
    ),
    InputKind(
        "territory_groups",
        Text("Groups of territories", "Grupos de territorios"),
        Text(
            "Sets of departments to publish beside them, a row for each member of each group.",
            "Conjuntos de departamentos que se publican junto a ellos, con una fila por cada "
            "miembro de cada grupo.",
        ),
        (Dimension("group", Text("Group", "Grupo"), "text"), DEPARTMENT),
        (_NAME,),
    ),
    InputKind(
        "population",
        Text("Population", "Población"),
        Text(
            "Residents on the base date, and on the same day of any earlier years.",
            "Residentes en la fecha base y en el mismo día de los años anteriores que haya.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(PERSONS),
        _NATIONAL,
        additive=True,
        all_ages=True,
    ),
    InputKind(
        "births",
        Text("Births", "Nacimientos"),
        Text(
            "Live births by calendar year. The age is the mother's and the sex is the child's.",
            "Nacidos vivos por año calendario. La edad es la de la madre y el sexo, el del hijo.",
        ),
        (DEPARTMENT, YEAR, MONTH, SEX, AGE),
        value(BIRTHS),
        frozenset({"department", "month", "sex", "age"}),
        additive=True,
    ),
    InputKind(
        "deaths",
        Text("Deaths", "Defunciones"),
        Text(
            "Deaths by calendar year and age at death.",
            "Defunciones por año calendario y edad al morir.",
        ),
        (DEPARTMENT, YEAR, MONTH, SEX, AGE),
        value(DEATHS),
        frozenset({"department", "month", "sex", "age"}),
        additive=True,
    ),
    InputKind(
        "tfr",
        Text("Total fertility rate", "Tasa global de fecundidad"),
        Text(
            "The observed series, by calendar year. Later years are used as given.",
            "La serie observada, por año calendario. Los años posteriores se usan tal cual.",
        ),
        (DEPARTMENT, YEAR),
        value(CHILDREN_PER_WOMAN, maximum=12),
        _NATIONAL,
    ),
    InputKind(
        "fertility_rates",
        Text("Fertility rates by age", "Tasas de fecundidad por edad"),
        Text(
            "Births in a calendar year for each woman of an age.",
            "Nacimientos de un año calendario por cada mujer de una edad.",
        ),
        (DEPARTMENT, YEAR, AGE),
        value(_PER_PERSON, maximum=0.6, per_thousand=True),
        _NATIONAL,
    ),
    InputKind(
        "department_fertility",
        Text("Fertility by department", "Fecundidad por departamento"),
        Text(
            "Each department's recent level and mean age, where its births by age are lacking.",
            "Nivel y edad media recientes de cada departamento, a falta de nacimientos por edad.",
        ),
        (DEPARTMENT,),
        (
            Column("tfr", Text("TFR", "TGF"), CHILDREN_PER_WOMAN, maximum=12),
            Column("mean_age", Text("Mean age", "Edad media"), YEARS, 18, 42, required=False),
        ),
    ),
    InputKind(
        "sex_ratio_at_birth",
        Text("Sex ratio at birth", "Razón de sexos al nacer"),
        Text("Boys born for each girl.", "Varones nacidos por cada niña."),
        (YEAR,),
        value(RATIO, 0.8, 1.4),
    ),
    InputKind(
        "life_expectancy",
        Text("Life expectancy", "Esperanza de vida"),
        Text(
            "The observed series at birth, by calendar year. Later years are used as given.",
            "La serie observada al nacer, por año calendario. Los años posteriores se usan tal "
            "cual.",
        ),
        (DEPARTMENT, YEAR, SEX),
        value(YEARS, 15, 115),
        _NATIONAL,
    ),
    InputKind(
        "mortality_rates",
        Text("Death rates by age", "Tasas de mortalidad por edad"),
        Text(
            "Central death rates (mx) by calendar year, complete or abridged.",
            "Tasas centrales de mortalidad (mx) por año calendario, completas o abreviadas.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(_PER_PERSON, maximum=3, per_thousand=True),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "death_probabilities",
        Text("Probabilities of dying", "Probabilidades de morir"),
        Text(
            "Life-table probabilities (qx) by calendar year, complete or abridged.",
            "Probabilidades (qx) de la tabla de vida por año calendario, completas o abreviadas.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(Text("probability", "probabilidad"), maximum=1, per_thousand=True),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "survival_ratios",
        Text("Survival ratios", "Relaciones de supervivencia"),
        Text(
            "Survival into each age over the step that starts in the year. The first age is for "
            "newborns, and the open group is for the last two ages together.",
            "Supervivencia hasta cada edad en el paso que empieza ese año. La primera edad es la "
            "de los recién nacidos y el grupo abierto, la de las dos últimas edades juntas.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(RATIO, maximum=1),
        _NATIONAL,
        all_ages=True,
    ),
    InputKind(
        "model_life_table",
        Text("Model life table", "Tabla de vida modelo"),
        Text(
            "Death rates (mx) toward which mortality moves, from a table with a life expectancy "
            "above any that is projected.",
            "Tasas de mortalidad (mx) hacia las que tiende la mortalidad, de una tabla con una "
            "esperanza de vida mayor que todas las proyectadas.",
        ),
        (SEX, AGE),
        value(_PER_PERSON, maximum=3, per_thousand=True),
    ),
    InputKind(
        "department_life_expectancy",
        Text("Life expectancy by department", "Esperanza de vida por departamento"),
        Text(
            "Each department's recent level at birth, where its deaths by age are lacking.",
            "Nivel reciente al nacer de cada departamento, a falta de defunciones por edad.",
        ),
        (DEPARTMENT, SEX),
        value(YEARS, 15, 115),
    ),
    InputKind(
        "migration_flows",
        Text("Flows between departments", "Flujos entre departamentos"),
        Text(
            "People who moved in the years before a census. The age is at the move; the mean "
            "age, for flows without ages, is at the census.",
            "Personas que se mudaron en los años previos a un censo. La edad es la de la mudanza; "
            "la edad media, para flujos sin edades, es la del censo.",
        ),
        (ORIGIN, DESTINATION, SEX, AGE),
        (
            *value(PERSONS),
            Column("mean_age", Text("Mean age", "Edad media"), YEARS, 0, 110, required=False),
        ),
        frozenset({"sex", "age"}),
        additive=True,
    ),
    InputKind(
        "emigration_index",
        Text("Internal emigration index", "Índice sintético de emigración interna"),
        Text(
            "The sum of a department's single-age rates of leaving for other departments.",
            "Suma de las tasas por edad simple de salida de un departamento hacia los demás.",
        ),
        (DEPARTMENT, SEX),
        value(Text("moves per person", "mudanzas por persona"), maximum=20),
    ),
    InputKind(
        "emigration_rates",
        Text("Internal emigration rates", "Tasas de emigración interna"),
        Text(
            "Yearly rates of leaving for other departments.",
            "Tasas anuales de salida hacia otros departamentos.",
        ),
        (DEPARTMENT, SEX, AGE),
        value(_PER_PERSON, maximum=1, per_thousand=True),
        frozenset({"sex"}),
    ),
    InputKind(
        "destination_shares",
        Text("Destinations of internal migrants", "Destinos de los migrantes internos"),
        Text(
            "Each department's share of all arrivals from other departments.",
            "Participación de cada departamento en las llegadas desde otros departamentos.",
        ),
        (DEPARTMENT, SEX, AGE),
        value(_WEIGHT),
        frozenset({"sex", "age"}),
    ),
    InputKind(
        "net_migration",
        Text("Net international migration", "Saldo migratorio internacional"),
        Text(
            "Immigrants less emigrants, by calendar year.",
            "Inmigrantes menos emigrantes, por año calendario.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(PERSONS, None),
        frozenset({"department", "sex", "age"}),
        additive=True,
    ),
    InputKind(
        "migration_age_pattern",
        Text("Ages of international migrants", "Edades de los migrantes internacionales"),
        Text(
            "How a yearly total of net migrants is spread by sex and age.",
            "Cómo se reparte un saldo migratorio anual por sexo y edad.",
        ),
        (SEX, AGE),
        value(_WEIGHT),
        frozenset({"sex"}),
        additive=True,
    ),
    InputKind(
        "international_shares",
        Text(
            "Departments' shares of international migration",
            "Peso de los departamentos en la migración internacional",
        ),
        Text(
            "How the country's net migration is shared among its departments.",
            "Cómo se reparte el saldo migratorio del país entre sus departamentos.",
        ),
        (DEPARTMENT, SEX),
        value(_WEIGHT),
        frozenset({"sex"}),
    ),
)
