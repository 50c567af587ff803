"""Ordinary mistakes, each in an otherwise sound revision, with the words that name its cause."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path

from portal.intake.folder import read_folder
from portal.intake.problems import IntakeError
from projections.plan import compute
from projections.text import ProjectionError

SOUND = Path(__file__).parent / "cases" / "typed-tfr"
POPULATION, DEATH_RATES, FERTILITY = (
    (SOUND / f"{kind}.csv").read_text()
    for kind in ("population", "mortality_rates", "fertility_rates")
)
CONSTANT = 'method = "constant"'


@dataclass(frozen=True)
class Mistake:
    cause: str
    """A pattern that a warning, a question or a refusal must match."""
    files: dict[str, str] = field(default_factory=dict)
    """An empty text takes the sound revision's file away."""
    fertility: str = CONSTANT
    mortality: str = CONSTANT
    migration: str = ""
    general: str = ""

    def said(self, folder):
        """The refusal, or else the warnings."""
        shutil.copytree(SOUND, folder)
        (folder / "revision.toml").write_text(
            f'title = "Test"\nbase_date = 2020-06-30\nhorizon = 2025\n{self.general}\n'
            f"[fertility]\n{self.fertility}\n[mortality]\n{self.mortality}\n"
            f"[migration]\n{self.migration}\n"
        )
        for kind, text in self.files.items():
            (folder / f"{kind}.csv").write_text(text, encoding="utf-8")
            if not text:
                (folder / f"{kind}.csv").unlink()
        try:
            read = read_folder(folder)
            results = compute(read.revision)
        except (IntakeError, ProjectionError) as error:
            return [str(error)]
        notes = [note for file in read.files.values() for note in file.reading.notes]
        notes += [note for result in results.values() for note in result.report.notes]
        return [note.text.en for note in notes if note.level == "warning"]


def changed(table, change):
    header, *rows = (line.rpartition(",") for line in table.splitlines())
    lines = [f"{labels},{change(float(value)):.6g}" for labels, _, value in rows]
    return "\n".join(["".join(header), *lines])


def yearly(heading, value, years=range(2020, 2026)):
    return "\n".join([f"Año,{heading}", *(f"{year},{value}" for year in years)])


def sexes_swapped(table):
    return table.replace("female", "F").replace("male", "female").replace("F", "male")


MISTAKES = {
    # Unused
    "a corrected column beside the one that is read": Mistake(
        "TGF corregida", {"tfr": "Año,TGF,TGF corregida\n2019,1.81,1.93\n2020,1.80,1.92"}
    ),
    "a floor for a fertility that is held constant": Mistake(
        "tfr_floor|Lower limit of the TFR", fertility=f"{CONSTANT}\ntfr_floor = 1.5"
    ),
    "past migration that is expected to go on": Mistake(
        "(?i)migra", {"net_migration": yearly("Saldo", -3000, range(2012, 2020))}
    ),
    "a scenario that changes nothing": Mistake("alta", general='scenarios = ["media", "alta"]'),
    # The file's meaning
    "deaths as births": Mistake(
        "Defunciones|(?i:deaths)", {"births": yearly("Defunciones", 16900, range(2018, 2021))}
    ),
    "a rate of migration as persons": Mistake(
        r"(?i)\brates?\b", {"net_migration": yearly("Tasa de migración neta (por mil)", -2.1)}
    ),
    "arrivals as the net": Mistake(
        "(?i)immigra", {"net_migration": yearly("Llegadas desde el exterior", 6000)}
    ),
    "the age distribution of fertility as its rates": Mistake(
        "(?i)distribution|shares",
        {"fertility_rates": changed(FERTILITY, lambda rate: round(rate / 0.36, 4))},
    ),
    "a population in thousands that does not say so": Mistake(
        "(?i)thousands",
        {"population": changed(POPULATION, lambda persons: round(persons / 1000, 1))},
    ),
    "death rates as probabilities": Mistake(
        "mortality_rates|(?i:death rates)",
        {"mortality_rates": "", "death_probabilities": DEATH_RATES.replace("value", "mx")},
    ),
    "life expectancy at 65 as at birth": Mistake(
        r"\b65\b|15\.8",
        {
            "life_expectancy": "Esperanza de vida a los 65 años\nAño,Hombres,Mujeres\n"
            "2019,15.7,19.8\n2020,15.8,19.9"
        },
    ),
    "the gross reproduction rate as the TFR": Mistake(
        r"(?i)reproduc|0\.88", {"tfr": yearly("Tasa bruta de reproducción", 0.88, (2019, 2020))}
    ),
    "a dash for a death rate that was withheld": Mistake(
        "60-64", {"mortality_rates": DEATH_RATES.replace("0.0209776", "-")}
    ),
    # Plausibility
    "men and women swapped in the population": Mistake(
        "(?i)swapped|men (for|per)", {"population": sexes_swapped(POPULATION)}
    ),
    "men and women swapped in the death rates": Mistake(
        "(?i)swapped|men.* (above|longer)", {"mortality_rates": sexes_swapped(DEATH_RATES)}
    ),
    "girls per boy as the sex ratio at birth": Mistake(
        r"0\.95|\b95\b", fertility=f"{CONSTANT}\nsex_ratio_at_birth = 0.95"
    ),
    "a zero too many in net migration": Mistake("70,?000", migration="net_total = 70000"),
    "a digit lost in one age group": Mistake(
        "30-34|aged 3[0-4]", {"population": POPULATION.replace("50804", "5080")}
    ),
    "fertility rates multiplied by the width of their groups": Mistake(
        r"\b9\.0|\b9 children", {"fertility_rates": changed(FERTILITY, lambda rate: 5 * rate)}
    ),
    "a decimal place lost in one death rate": Mistake(
        "40-44|aged? 4[0-4]", {"mortality_rates": DEATH_RATES.replace("0.0036348", "0.036348")}
    ),
}
