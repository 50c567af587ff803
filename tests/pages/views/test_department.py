import re

import pytest

from tests.pages.reading import in_persons, spanish

SALTO = "/revisions/r/departments/UY-SA/"


def test_the_year_control_moves_the_pyramid_the_groups_and_the_indicators(publish, read):
    release = publish("r", ["population", "indicators", "components"])
    page = read(SALTO + "?year=2024&overlay=2021")
    people = in_persons(release.table("population")).sel(department="UY-SA")
    old = people.sel(year=2024, age=people.age[65:]).sum("age")
    assert page.row("65 y más") == [spanish(old.sum()), *map(spanish, old)]
    infants = people.sel(age=people.age[:5], sex="male").sum("age")
    readout = next(piece for piece in page.pieces if piece.startswith("0–4: "))
    assert f"Hombres, 2024 {spanish(infants.sel(year=2024))}" in readout
    assert f"Hombres, 2021 {spanish(infants.sel(year=2021))}" in readout
    tfr = release.table("indicators").sel(year=2024, indicator="tfr", department=["UY-SA", "UY"])
    assert page.row("Tasa global de fecundidad") == [spanish(v, 2) for v in tfr]
    assert "Componentes del cambio" in page.pieces


def test_the_overlay_can_be_turned_off(publish, read):
    publish("r")
    assert 'class="outline"' in read(SALTO + "?year=2024").html
    assert 'class="outline"' not in read(SALTO + "?year=2024&overlay=none").html


def test_a_year_past_the_departments_horizon_lists_the_valid_ones(publish, read):
    publish("r")
    assert "2020, 2021, 2022, 2023, 2024, 2025." in read(SALTO + "?year=2030", 400).text


def test_an_unknown_department_offers_the_known_ones(publish, read):
    publish("r")
    assert read("/revisions/r/departments/XX/", 404).link("Salto") == SALTO


def test_the_map_shows_the_chosen_indicator(publish, read):
    indicators = publish("r").table("indicators")
    value = indicators.sel(department="UY-SA", year=2023, indicator="median_age")
    page = read("/revisions/r/departments/?measure=median_age&year=2023")
    assert f"Salto: {spanish(value, 1)}" in page.pieces


def test_a_department_shows_who_arrives_and_leaves_by_age(publish, read):
    table = publish("r", ["population", "migration"]).table("migration")
    page = read(SALTO + "?year=2024")
    young = table.sel(department="UY-SA", year=2024, age=table.age[20:25]).sum(["sex", "age"])
    readout = next(p for p in page.pieces if p.startswith("20") and "Salidas al exterior" in p)
    shown = [
        int(n.replace(".", ""))
        for n in re.findall(r"(?:exterior|departamentos):? ([0-9.]+)", readout)
    ]
    assert sorted(shown) == pytest.approx(sorted(young.values), abs=5)  # In whole persons.
    assert (
        "Salidas a otros departamentos"
        not in read("/revisions/r/departments/UY/").html.split('id="migrants"')[1]
    )
