"""The fans, their record and the planners' answers."""

import numpy as np
import pytest

from projections.analyses.uncertainty.calibration import stored
from projections.plan import compute
from tests.pages.reading import REVISION, in_persons, spanish
from tests.projections import invented
from tests.support import publish_revision

PAGE = "/en/revisions/real/uncertainty/"


def test_a_fan_of_the_released_model_says_that_only_fertility_is_uncertain(site, read):
    page = read(REVISION + "uncertainty/?age=0-14&scenario=high")
    children = site.table("population-quantiles").sel(department="UY", sex="total", age="0-14")
    low95, low80, median, high80, high95 = map(spanish, children.sel(year=2030))
    main = in_persons(site.table("population")).sel(department="UY", year=2030)[:, :15].sum()
    assert (
        f"2030: Mediana {median}; Intervalo del 80 % {low80} – {high80}; "
        f"Intervalo del 95 % {low95} – {high95}; Escenario principal {spanish(main)}"
    ) in page.pieces
    lead = f"Uruguay · 0 a 14 años, 2030: entre {low80} y {high80} personas en 80 de cada 100"
    parts = (lead, "Por eso la incertidumbre", "2030: Mediana", "¿Cuántas veces acertó")
    order = [page.text.index(words) for words in parts]
    assert order == sorted(order)
    assert "como en el escenario principal: mortalidad, migración" in page.text
    for address in ("uncertainty/", "tables/indicators-quantiles/?view=chart"):
        assert "solo la fecundidad es incierta" in read(REVISION + address).text


def test_a_departments_page_leads_to_its_own_fan(site, read):
    links = {text: href for href, text in read(REVISION + "departments/UY-SA/").links}
    assert "Salto, 2025: entre" in read(links["Incertidumbre"]).text.replace(
        " · Todas las edades", ""
    )


@pytest.fixture(scope="module")
def computed():
    chosen = {
        "model": "calibrated",
        "components": ["fertility", "mortality", "migration"],
        "trajectories": 200,
        "thresholds": [{"ages": "65+", "persons": 400_000}],
    }
    revision = invented.revision(invented.frames(departments=False), uncertainty=chosen)
    return revision, compute(revision)


@pytest.fixture
def real(db, computed):
    return publish_revision(computed[0], "real", results=computed[1])


def test_the_page_gives_each_components_record_and_the_main_scenario(real, read):
    page = read(PAGE)
    assert "Uncertain in these charts: fertility, mortality, migration." in page.text
    assert "only fertility" not in page.text.lower()
    for name in ("fertility", "mortality", "migration"):
        record = stored()["record"][f"calibrated:{name}"]
        assert "held {held80} in 100 of the values that followed".format(**record) in page.text
        assert f"{record['values']:,} values" in page.text
    for topic in ("indicators", "births", "deaths", "life-expectancy", "school-age"):
        tips = read(f"{PAGE}?topic={topic}").pieces
        assert sum(tip.startswith("2029: Median") and "Main scenario" in tip for tip in tips) == 2
    for title in ("has peaked", "What makes the uncertainty", "Chance of exceeding"):
        assert title in page.text
    assert "65 and over: more than 400,000" in page.text and "65+ >" not in page.text


def test_a_reader_asks_for_the_chance_of_any_number(real, read):
    old = real.table("population-quantiles").sel(department="UY", sex="total", age="65+", year=2028)
    _, low, median, high, highest = np.round(old.values).astype(int)
    for number, chance in (
        (low, "about 90"),
        (f"{median:,}", "about 50"),
        (highest + 1, "under 2.5"),
    ):
        assert (
            f"in {chance} of every 100" in read(f"{PAGE}?age=65+&year=2028&more_than={number}").text
        )
    assert f"more than {high:,} people in 100 of" in read(f"{PAGE}?year=2020&more_than={high}").text
    assert "people in 80 of every 100" not in read(f"{PAGE}?year=2020").text
    read(f"{PAGE}?more_than=1.5", 400)
