"""The inputs and tables of the estimates from censuses."""

from projections.catalogue.dimensions import (
    AGE,
    CELLS,
    DATE,
    DEPARTMENT,
    PER_THOUSAND,
    PERCENT,
    PERSONS,
    RATIO,
    SEX,
    SEX_OR_BOTH,
    YEAR,
    counts,
    measured,
    value,
)
from projections.catalogue.specs import Column, Dimension, InputKind, Measure
from projections.text import Text

_NATIONAL = frozenset({"department"})
_ANY_DETAIL = frozenset({"department", "sex", "age"})

INPUTS = (
    InputKind(
        "censuses",
        Text("Censuses"),
        Text("People counted on each census date, before any correction."),
        (DATE, DEPARTMENT, SEX, AGE),
        value(PERSONS),
        _NATIONAL,
        additive=True,
        all_ages=True,
    ),
    InputKind(
        "department_totals",
        Text("Census totals by department"),
        Text(
            "People counted in each department, for censuses whose ages are known only for the "
            "country, or not at all. The estimates close on them."
        ),
        (DEPARTMENT, YEAR, SEX_OR_BOTH),
        value(PERSONS),
        frozenset({"sex"}),
    ),
    InputKind(
        "territory_changes",
        Text("Changes of territories"),
        Text(
            "Which earlier territories a later one came from, a row for each pair. Other inputs "
            "may then have the earlier ones."
        ),
        (DEPARTMENT,),
        (Column("predecessor", Text("Predecessor"), Text("text"), None, is_text=True),),
    ),
    InputKind(
        "census_omission",
        Text("Census omission"),
        Text(
            "People missed, per 100. A department takes its own rate, or else its group's, or "
            "else the country's."
        ),
        (DATE, DEPARTMENT, SEX_OR_BOTH, AGE),
        value(PERCENT, -20, 90),
        _ANY_DETAIL,
    ),
    InputKind(
        "omission_totals",
        Text("Census omission to be met"),
        Text(
            "Omission per 100 in the country, in groups or in departments, to which the detailed "
            "rates are adjusted."
        ),
        (DATE, DEPARTMENT, SEX_OR_BOTH, AGE),
        value(PERCENT, -20, 90),
        _ANY_DETAIL,
    ),
    InputKind(
        "net_migration_per_thousand",
        Text("Net migration rate"),
        Text(
            "The country's net migrants per 1,000 residents, for past years that have no count "
            "of them. Trajectories of migration start from it, and take their spread from it."
        ),
        (YEAR,),
        value(PER_THOUSAND, -1000, 1000),
    ),
    InputKind(
        "internal_migration_level",
        Text("Past level of internal migration"),
        Text(
            "What multiplies a department's rates of leaving in a past year. Years are joined by "
            "straight lines."
        ),
        (DEPARTMENT, YEAR, SEX),
        value(RATIO, maximum=10),
        frozenset({"sex"}),
    ),
    InputKind(
        "migration_timing",
        Text("Timing of residual migration"),
        Text(
            "A yearly series, such as passports issued, by which international migration is "
            "spread when it is found by residual or by splicing."
        ),
        (YEAR,),
        value(Text("weight, on any scale")),
    ),
    InputKind(
        "previous_projection",
        Text("Earlier projection"),
        Text(
            "The population to splice onto the censuses, on the reference day of consecutive years."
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
    Text("Stage"),
    members={
        "counted": Text("As counted"),
        "corrected": Text("Corrected for omission"),
        "rebuilt": Text("With children rebuilt"),
        "smoothed": Text("Smoothed"),
        "moved": Text("On the reference date"),
    },
)
FLOW = Dimension(
    "flow",
    Text("Migration"),
    members={
        "internal": Text("Internal"),
        "international": Text("International"),
    },
    summable=True,
)

_INDEX = Text("index")
_WHIPPLE = Text(
    "Preference for ages ending in 0 or 5, among ages 23 to 62: 100 is none and 500 the most."
)
_MYERS = Text("Preference for any last digit, among ages 10 to 89: 0 is none and 90 the most.")
QUALITY = {
    "omission": Measure(
        Text("Omission"),
        Text(
            "People added for omission and by rebuilding children, per 100 of the corrected "
            "population."
        ),
        PERCENT,
        2,
    ),
    "whipple_before": Measure(Text("Whipple's index, as counted"), _WHIPPLE, _INDEX, 1),
    "whipple_after": Measure(Text("Whipple's index, as prepared"), _WHIPPLE, _INDEX, 1),
    "myers_before": Measure(Text("Myers' index, as counted"), _MYERS, _INDEX, 2),
    "myers_after": Measure(Text("Myers' index, as prepared"), _MYERS, _INDEX, 2),
}

TABLES = (
    counts(
        "census-population",
        Text("Censuses, stage by stage"),
        Text("The population of each census after each stage of its preparation."),
        by=(*CELLS, STAGE),
    ),
    measured(
        "census-quality",
        Text("Quality of the censuses"),
        Text("Omission, and preference for digits where single ages were given."),
        QUALITY,
        DEPARTMENT,
        YEAR,
        SEX,
        decimals=2,
    ),
    counts(
        "closing-errors",
        Text("Closing errors"),
        Text(
            "The prepared census less the population carried or projected to it, by age in the "
            "closing year."
        ),
    ),
    counts(
        "residual-migration",
        Text("Net migration by residual"),
        Text(
            "Change since the previous census that births and deaths do not explain, by age in "
            "the closing year."
        ),
        by=(*CELLS, FLOW),
    ),
)
