"""A small revision of a country that does not exist. Every figure in it is simulated."""

import tomllib

from portal.revisions import actions
from portal.revisions.models import Job
from portal.revisions.running import execution

AGES = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
SEXES = ("male", "female")
TOML = """\
title = "Revisión simulada"
title_en = "A simulated revision"
country_code = "XX"
country_name = "Simulandia"
base_date = 2020-06-30
horizon = 2023
scenarios = ["medio", "bajo"]

[fertility]
tfr_path = { 2020 = 1.8, 2023 = 1.7 }

[mortality]
e0_path = { male = { 2023 = 77.0 }, female = { 2023 = 79.0 } }

[scenario.bajo]
title = "Fecundidad baja"
fertility = { tfr_path = { 2020 = 1.8, 2023 = 1.3 } }
"""
SETTINGS = tomllib.loads(TOML)


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]).encode()


def population(size=1000, years=(2020,), departments=("XX-N", "XX-S")):
    return csv(
        "department,year,sex,age,value",
        [
            (department, year, sex, age, (1 + d) * size - 50 * a)
            for d, department in enumerate(departments)
            for year in years
            for sex in SEXES
            for a, age in enumerate(AGES)
        ],
    )


FILES = {
    "departments": b"department,name,ine_code\nXX-N,Norte,1\nXX-S,Sur,2\n",
    "population": population(),
    "mortality_rates": csv(
        "year,sex,age,value",
        [
            (2020, sex, age, round(0.0004 + level * 1.6**a, 6))
            for sex, level in zip(SEXES, (0.00006, 0.00005), strict=True)
            for a, age in enumerate(AGES)
        ],
    ),
}


def write_folder(path, toml=TOML, **files):
    path.mkdir(parents=True, exist_ok=True)
    (path / "revision.toml").write_text(toml, "utf-8")
    for kind, data in (FILES | files).items():
        (path / f"{kind}.csv").write_bytes(data)
    return path


def upload(version, kind, data, actor=None, **options):
    return actions.save_input(
        version=version, kind=kind, filename=f"{kind}.csv", data=data, actor=actor, **options
    )


def draft(slug="simulada", actor=None, **settings):
    version = actions.create_revision(slug=slug, settings=SETTINGS | settings, actor=actor)
    for kind, data in FILES.items():
        upload(version, kind, data, actor)
    return version


def work():
    """Carry out every queued job here, as a worker would."""
    while job := Job.objects.filter(state="queued").first():
        execution.execute(job.pk)
