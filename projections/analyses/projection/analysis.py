"""The projection as an analysis of a revision."""

from projections.analyses.arrays import after_earlier
from projections.analyses.projection import checks
from projections.analyses.projection.assembly import assemble
from projections.analyses.projection.counts import count_tables
from projections.analyses.projection.rates import rate_tables
from projections.analysis import Analysis, Context, Need, Tables
from projections.settings import Settings
from projections.text import Text


def project(context: Context) -> Tables:
    assembly = assemble(context)
    ground, model = assembly.ground, assembly.model
    context.stage(Text("Cohorts", "Cohortes"))
    outcomes = list(model.outcomes())
    tables = count_tables(ground, model, outcomes)
    checks.check_books(ground, tables)
    checks.say_what_gave(ground, model, outcomes)
    assembly.registered.report(model, outcomes)
    context.report.charts += assembly.fertility.charts(assembly.fertility_rates)
    if assembly.survival.national and assembly.death_rates is not None:
        context.report.charts += assembly.survival.national.charts(assembly.death_rates[0])
    return after_earlier(tables | rate_tables(assembly, tables["population"]), context)


def needs(settings: Settings) -> list[Need]:
    def optional(purpose: Text, *kinds: str) -> Need:
        return Need(kinds, purpose, required=False)

    return [
        Need(
            ("population",),
            Text("The base population", "La población base"),
            required=settings.estimates is None,
        ),
        Need(
            ("tfr", "fertility_rates", "births"),
            Text("The level of fertility", "El nivel de la fecundidad"),
            required=not settings.fertility.tfr_path,
        ),
        optional(
            Text("The age pattern of fertility", "El patrón de la fecundidad por edad"),
            "fertility_rates",
        ),
        Need(
            ("deaths", "mortality_rates", "death_probabilities", "survival_ratios"),
            Text("Mortality by sex and age", "La mortalidad por sexo y edad"),
        ),
        optional(
            Text("The trend of mortality", "La tendencia de la mortalidad"), "life_expectancy"
        ),
        optional(
            Text("The future age pattern of mortality", "El patrón futuro de la mortalidad"),
            "model_life_table",
        ),
        optional(
            Text("The departments' fertility", "La fecundidad de los departamentos"),
            "department_fertility",
        ),
        optional(
            Text("The departments' mortality", "La mortalidad de los departamentos"),
            "department_life_expectancy",
        ),
        optional(
            Text("Migration between departments", "La migración entre departamentos"),
            "migration_flows",
            "emigration_rates",
        ),
        optional(
            Text("The level of internal migration", "El nivel de la migración interna"),
            "emigration_index",
        ),
        optional(
            Text("Where internal migrants go", "Adónde van los migrantes internos"),
            "destination_shares",
        ),
        optional(Text("International migration", "La migración internacional"), "net_migration"),
        optional(
            Text(
                "The ages of international migrants", "Las edades de los migrantes internacionales"
            ),
            "migration_age_pattern",
        ),
        optional(
            Text(
                "International migration by department",
                "La migración internacional por departamento",
            ),
            "international_shares",
        ),
        optional(
            Text("The sex of newborns", "El sexo de los recién nacidos"), "sex_ratio_at_birth"
        ),
    ]


PROJECTION = Analysis(
    "projection",
    Text("Projection", "Proyección"),
    wanted=lambda settings: settings.base_date is not None and not settings.imported,
    needs=needs,
    compute=project,
)
