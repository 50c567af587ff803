"""The inputs and tables of the estimates from censuses."""

from projections.catalogue.dimensions import (
    AGE,
    DATE,
    DEPARTMENT,
    PER_THOUSAND,
    PERCENT,
    PERSONS,
    RATIO,
    SEX,
    TOTAL,
    YEAR,
    value,
)
from projections.catalogue.specs import Dimension, InputKind, Measure, TableSpec
from projections.text import Text

# Here both sexes together is a figure in its own right, which some rows have and others do not.
_SEX_OR_BOTH = Dimension(
    "sex", SEX.label, members={**SEX.members, TOTAL: Text("Both sexes", "Ambos sexos")}
)
_NATIONAL = frozenset({"department"})
_ANY_DETAIL = frozenset({"department", "sex", "age"})

INPUTS = (
    InputKind(
        "censuses",
        Text("Censuses", "Censos"),
        Text(
            "People counted on each census date, before any correction.",
            "Personas contadas en cada fecha censal, antes de toda corrección.",
        ),
        (DATE, DEPARTMENT, SEX, AGE),
        value(PERSONS),
        _NATIONAL,
        additive=True,
        all_ages=True,
    ),
    InputKind(
        "department_totals",
        Text("Census totals by department", "Totales censales por departamento"),
        Text(
            "People counted in each department, for censuses whose ages are known only for the "
            "country.",
            "Personas contadas en cada departamento, para los censos cuyas edades solo se "
            "conocen para el país.",
        ),
        (DEPARTMENT, YEAR, _SEX_OR_BOTH),
        value(PERSONS),
        frozenset({"sex"}),
    ),
    InputKind(
        "census_omission",
        Text("Census omission", "Omisión censal"),
        Text(
            "People missed, per 100. A department takes its own rate, or else its group's, or "
            "else the country's.",
            "Personas omitidas, por 100. Un departamento toma su tasa, o la de su grupo, o la "
            "del país.",
        ),
        (DATE, DEPARTMENT, _SEX_OR_BOTH, AGE),
        value(PERCENT, -20, 90),
        _ANY_DETAIL,
    ),
    InputKind(
        "omission_totals",
        Text("Census omission to be met", "Omisión censal que debe cumplirse"),
        Text(
            "Omission per 100 in the country, in groups or in departments, to which the detailed "
            "rates are adjusted.",
            "Omisión por 100 del país, de grupos o de departamentos, a la que se ajustan las "
            "tasas detalladas.",
        ),
        (DATE, DEPARTMENT, _SEX_OR_BOTH, AGE),
        value(PERCENT, -20, 90),
        _ANY_DETAIL,
    ),
    InputKind(
        "net_migration_per_thousand",
        Text("Net migration rate", "Tasa de migración neta"),
        Text(
            "The country's net migrants per 1,000 residents, for past years that have no count "
            "of them.",
            "Saldo migratorio del país por 1.000 residentes, para los años pasados que no lo "
            "tienen en personas.",
        ),
        (YEAR,),
        value(PER_THOUSAND, -200, 200),
    ),
    InputKind(
        "internal_migration_level",
        Text("Past level of internal migration", "Nivel pasado de la migración interna"),
        Text(
            "What multiplies a department's rates of leaving in a past year. Years are joined by "
            "straight lines.",
            "Factor que multiplica las tasas de salida de un departamento en un año pasado. Los "
            "años se unen por rectas.",
        ),
        (DEPARTMENT, YEAR, SEX),
        value(RATIO, maximum=10),
        frozenset({"sex"}),
    ),
    InputKind(
        "migration_timing",
        Text("Timing of residual migration", "Calendario de la migración residual"),
        Text(
            "A yearly series, such as passports issued, by which international migration found "
            "by residual is spread.",
            "Una serie anual, como los pasaportes emitidos, según la que se reparte la migración "
            "internacional hallada por residuo.",
        ),
        (YEAR,),
        value(Text("weight, on any scale", "peso, en cualquier escala")),
    ),
    InputKind(
        "previous_projection",
        Text("Earlier projection", "Proyección anterior"),
        Text(
            "The population to splice onto the censuses, on the reference day of consecutive "
            "years.",
            "La población que se empalma con los censos, en el día de referencia de años "
            "consecutivos.",
        ),
        (DEPARTMENT, YEAR, SEX, AGE),
        value(PERSONS),
        _NATIONAL,
        additive=True,
        all_ages=True,
    ),
)

STAGE = Dimension(
    "stage",
    Text("Stage", "Etapa"),
    members={
        "counted": Text("As counted", "Censada"),
        "corrected": Text("Corrected for omission", "Corregida por omisión"),
        "rebuilt": Text("With children rebuilt", "Con los niños reconstruidos"),
        "smoothed": Text("Smoothed", "Suavizada"),
        "moved": Text("On the reference date", "En la fecha de referencia"),
    },
)
FLOW = Dimension(
    "flow",
    Text("Migration", "Migración"),
    members={
        "internal": Text("Internal", "Interna"),
        "international": Text("International", "Internacional"),
    },
    summable=True,
)

_INDEX = Text("index", "índice")
_WHIPPLE = Text(
    "Preference for ages ending in 0 or 5, among ages 23 to 62: 100 is none and 500 the most.",
    "Preferencia por las edades terminadas en 0 o 5, entre los 23 y los 62 años: 100 es ninguna "
    "y 500, la máxima.",
)
_MYERS = Text(
    "Preference for any last digit, among ages 10 to 89: 0 is none and 90 the most.",
    "Preferencia por cualquier dígito final, entre los 10 y los 89 años: 0 es ninguna y 90, la "
    "máxima.",
)
QUALITY = {
    "omission": Measure(
        Text("Omission", "Omisión"),
        Text(
            "People added for omission and by rebuilding children, per 100 of the corrected "
            "population.",
            "Personas agregadas por omisión y por reconstruir a los niños, por 100 de la "
            "población corregida.",
        ),
        PERCENT,
        2,
    ),
    "whipple_before": Measure(
        Text("Whipple's index, as counted", "Índice de Whipple, censada"), _WHIPPLE, _INDEX, 1
    ),
    "whipple_after": Measure(
        Text("Whipple's index, as prepared", "Índice de Whipple, preparada"), _WHIPPLE, _INDEX, 1
    ),
    "myers_before": Measure(
        Text("Myers' index, as counted", "Índice de Myers, censada"), _MYERS, _INDEX, 2
    ),
    "myers_after": Measure(
        Text("Myers' index, as prepared", "Índice de Myers, preparada"), _MYERS, _INDEX, 2
    ),
}
_CELLS = (DEPARTMENT, YEAR, SEX, AGE)

TABLES = (
    TableSpec(
        "census-population",
        Text("Censuses, stage by stage", "Censos, etapa por etapa"),
        Text(
            "The population of each census after each stage of its preparation.",
            "La población de cada censo después de cada etapa de su preparación.",
        ),
        PERSONS,
        (*_CELLS, STAGE),
        additive=True,
    ),
    TableSpec(
        "census-quality",
        Text("Quality of the censuses", "Calidad de los censos"),
        Text(
            "Omission, and preference for digits where single ages were given.",
            "Omisión, y preferencia de dígitos cuando se aportaron edades simples.",
        ),
        Text("as each one states", "la de cada uno"),
        (
            DEPARTMENT,
            YEAR,
            SEX,
            Dimension(
                "measure",
                Text("Measure", "Medida"),
                members={k: m.label for k, m in QUALITY.items()},
            ),
        ),
        additive=False,
        decimals=2,
        measures=QUALITY,
        measure_dimension="measure",
    ),
    TableSpec(
        "closing-errors",
        Text("Closing errors", "Errores de cierre"),
        Text(
            "The prepared census less the population carried or projected to it, by age in the "
            "closing year.",
            "El censo preparado menos la población llevada o proyectada hasta él, según la edad "
            "en el año de cierre.",
        ),
        PERSONS,
        _CELLS,
        additive=True,
    ),
    TableSpec(
        "residual-migration",
        Text("Net migration by residual", "Saldo migratorio por residuo"),
        Text(
            "Change since the previous census that births and deaths do not explain, by age in "
            "the closing year.",
            "Cambio desde el censo anterior que no explican los nacimientos ni las defunciones, "
            "según la edad en el año de cierre.",
        ),
        PERSONS,
        (*_CELLS, FLOW),
        additive=True,
    ),
)
