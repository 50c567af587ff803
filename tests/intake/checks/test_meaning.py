"""A file's words and shape against the kind that it is given as."""

import pytest

from portal.intake.folder import read_folder, write_folder
from portal.intake.problems import IntakeError
from projections.plan import compute
from projections.settings import read_settings
from tests.intake.samples import asked, cells, reading, refused, said
from tests.paths import ROOT

CASES = ROOT / "tests" / "cases"
EMIGRANTS = (CASES / "emigrants-as-net" / "net_migration.csv").read_bytes()
QX = (CASES / "qx-read-as-mx" / "mortality_rates.csv").read_text()
MX = (CASES / "typed-tfr" / "mortality_rates.csv").read_text()


def yearly(heading, *values, title=""):
    return "\n".join([title, f"Año;{heading}", *(f"{2019 + n};{v}" for n, v in enumerate(values))])


def by_age(*values, title=""):
    rows = (f"2020;{15 + 5 * n}-{19 + 5 * n};{value}" for n, value in enumerate(values))
    return "\n".join([title, "Año;Edad;Valor", *rows])


def test_emigrants_as_net_are_asked_about_and_subtracted():
    question = asked("net_migration", EMIGRANTS)
    assert (question.key, "(emigration)" in question.text.en) == ("meaning", True)
    result = reading("net_migration", EMIGRANTS, meaning="emigrants")
    assert set(cells(result).values()) == {-7000}
    assert "nobody moved the other way" in said(result, "warning")
    assert set(cells(reading("net_migration", EMIGRANTS, meaning="as-given")).values()) == {7000}
    assert refused("net_migration", EMIGRANTS, meaning="error").problems


@pytest.mark.parametrize(
    ("kind", "text", "filename"),
    [
        ("net_migration", yearly("Personas", 70, title="Emigración internacional"), "x"),
        ("net_migration", yearly("Valor", 70), "salidas_2019.csv"),
        ("net_migration", yearly("Immigration", 70), "x"),
        ("net_migration", yearly("Tasa de migración neta", -2), "x"),
        ("immigration", yearly("Emigrants", 70), "x"),
        ("emigration", yearly("Saldo migratorio", 70), "x"),
        ("births", yearly("Tasa de natalidad", 14), "x"),
        ("deaths", yearly("Tasa", 9), "x"),
        ("tfr", yearly("Net reproduction rate", 0.9), "x"),
        ("tfr", yearly("Tasa bruta de natalidad", 9.5), "x"),
        ("life_expectancy", "Life expectancy at age 60\nyear,sex,ex\n2020,male,19", "x"),
        ("survival_ratios", QX, "x"),
        ("mortality_rates", QX.partition("\n")[2].replace("qx", "value"), "x"),
        ("death_probabilities", MX.replace("value", "nMx"), "x"),
    ],
)
def test_figures_of_another_kind_are_asked_about(kind, text, filename):
    question = asked(kind, text, filename=filename)
    assert question.key in ("meaning", "column")
    assert " speaks of " in question.text.en or "exactly 1" in question.text.en


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("net_migration", yearly("Inmigrantes menos emigrantes", 70)),
        ("net_migration", yearly("Saldo", 70, title="Emigración internacional")),
        ("net_migration", yearly("Emigración", -70)),
        ("births", yearly("Total", 70, title="Nacimientos y tasas de natalidad")),
        ("deaths", yearly("Total", 70, title="Estadísticas de población")),
        ("tfr", yearly("Hijos por mujer", 1.8, title="Según los nacimientos registrados")),
        ("fertility_rates", by_age(30, 80, 99, 90, title="Nacimientos por cada mil mujeres")),
        ("mortality_rates", "Esperanza de vida y tablas de mortalidad\n" + MX),
        ("death_probabilities", QX),
    ],
)
def test_a_file_that_is_what_it_says_raises_nothing(kind, text):
    assert said(reading(kind, text), "warning") == ""


def test_probabilities_as_rates_are_refused_with_the_right_input():
    with pytest.raises(IntakeError, match=r"mortality_rates\.csv.*\(death_probabilities\)"):
        read_folder(CASES / "qx-read-as-mx")


def test_an_abridged_table_that_does_not_end_in_one_is_doubted():
    assert "(mortality_rates)" in said(reading("death_probabilities", MX), "warning")


def test_shares_of_fertility_become_rates_at_the_level_that_is_given():
    shares = by_age(10, 20, 30, 25, 15)
    assert asked("fertility_rates", shares).key == "meaning"
    assert asked("fertility_rates", shares, meaning="distribution").key == "level"
    result = reading("fertility_rates", shares, meaning="distribution", level="2")
    assert list(cells(result).values()) == pytest.approx([0.04, 0.08, 0.12, 0.1, 0.06])
    assert "same total fertility rate" not in said(result, "warning")
    again = str(asked("fertility_rates", shares, meaning="distribution", level="18"))
    assert again.startswith("“18” is not a number above 0") and "--choose level=…" in again


def test_one_level_for_the_shares_of_several_years_is_warned_of():
    shares = "Edad,2010,2020\n15-19,10,5\n20-24,20,20\n25-29,30,30\n30-34,25,25\n35-39,15,20"
    result = reading("fertility_rates", shares, meaning="distribution", level="2")
    assert "All 2 distributions in the file were given the same" in said(result, "warning")


def test_an_answer_that_the_figures_are_as_given_outlasts_an_export(tmp_path):
    text = QX.partition("\n")[2].replace("qx", "value")
    result = reading("mortality_rates", text, meaning="as-given")
    frames, choices = {"mortality_rates": result.frame}, {"mortality_rates": result.choices}
    write_folder(tmp_path, read_settings({"title": "T"}), frames, choices)
    assert read_folder(tmp_path).revision.frames["mortality_rates"].equals(result.frame)


def test_sex_ratios_are_converted():
    assert cells(reading("sex_ratio_at_birth", yearly("Valor", 105))) == {2019: 1.05}
    inverse = yearly("Valor", 950, title="Females per 1,000 males")
    assert cells(reading("sex_ratio_at_birth", inverse)) == {2019: pytest.approx(1 / 0.95)}


@pytest.mark.parametrize(
    ("title", "unit", "persons"),
    [("Births ('000)", "thousands", 1500), ("En millones", "millions", 1.5e6)],
)
def test_other_ways_to_state_a_unit(title, unit, persons):
    assert unit in asked("births", yearly("Valor", 1.5, title=title)).options
    assert cells(reading("births", yearly("Valor", 1.5, title=title), unit=unit)) == {2019: persons}


def test_the_mens_zeros_are_left_out_of_fertility():
    data = (CASES / "fertility-with-male-rows" / "fertility_rates.csv").read_bytes()
    result = reading("fertility_rates", data)
    assert 5 * result.frame["value"].sum() == pytest.approx(1.8)
    assert "men's rows" in said(result, "note")
    assert not said(result, "warning")
    assert asked("fertility_rates", data.replace(b"20-24,0\n", b"20-24,0.1\n")).key == "rows.sex"


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("life_expectancy", "Mujeres, 2020\nyear,sex,value\n2020,male,80", "speaks of Women"),
        ("deaths", yearly("Defunciones fetales", 70), "only a part"),
        ("births", yearly("Registro", 70), "only because no other"),
        ("births", yearly("Valor;Tardíos", "70;3", "71;4"), "not read: C (Tardíos)"),
        ("births", yearly("Valor", 70, "71*") + "\n* Datos preliminares", "provisional: 2020."),
        ("births", "Año;Valor\n2019;7\n2020 (a);7\n(a) Cifra provisoria", "provisional: 2020."),
        ("births", yearly("Valor", 7, 7) + "\nNota: 2020 es provisional", "provisional: 2020."),
        ("births", yearly("Valor", 7, title="Cifras preliminares"), "“Cifras preliminares”"),
    ],
)
def test_what_could_make_the_figures_wrong_is_a_warning(kind, text, words):
    assert words in said(reading(kind, text), "warning")


def test_what_could_not_is_no_warning():
    text = yearly("Valor;Código;Fuente", "70;858;MSP", "71*;858;MSP") + "\n(p) Provisional"
    assert said(reading("births", text), "warning") == ""
    assert said(reading("births", yearly("Registro", 70), **{"role.B": "value"}), "warning") == ""


def test_a_dash_is_zero_only_in_counts():
    assert cells(reading("births", yearly("Valor", 7, "-"))) == {2019: 7, 2020: 0}
    folder = read_folder(CASES / "dash-tfr")
    assert "not taken as zero" in said(folder.files["tfr"].reading, "warning")
    indicators = compute(folder.revision)["main"].tables["indicators"]
    tfr = indicators.sel(indicator="tfr", department="UY", year=[2021, 2029])
    assert tfr.values == pytest.approx(1.8)
