"""Comparisons, scenarios and the school-age page."""

from tests.pages.reading import REVISION, in_persons, spanish


def test_a_comparison_gives_both_figures_and_their_difference(publish, read):
    observed = publish("observed", years=range(2020, 2025))
    projected = publish("projected", scale=1.25)
    page = read("/compare/?a=observed&b=projected&department=UY-SA&sex=female&age=65+")
    a, b = (
        in_persons(own.table("population"))
        .sel(department="UY-SA", sex="female", year=2024)[65:]
        .sum()
        for own in (observed, projected)
    )
    assert page.rows[-1] == ["2024p", spanish(a), spanish(b), f"+{spanish(b - a)}", "+25,00"]
    assert read(page.link("Intercambiar A y B")).rows[-1][-1] == "−20,00"


def test_what_cannot_be_compared_is_explained(publish, read):
    publish("single")
    publish("grouped", width=5, years=range(2000, 2010))
    publish("other", ["lost-births"])
    assert "ninguna tabla en común" in read("/compare/?a=single&b=other").text
    assert "ningún año en común" in read("/compare/?a=single&b=grouped").text
    assert "«6-11» no es un valor válido" in read("/compare/?a=single&b=grouped&age=6-11", 400).text
    read("/compare/?a=single&b=single@2", 404)


def test_changing_the_table_drops_only_the_choices_that_it_lacks(site, read):
    sent = "/compare/?table=life-expectancy&department=UY-SA&sex=total&age=0-14"
    assert "Salto · Hombres · Años" in read(sent + "&was=population").pieces
    read(sent, 400)


def test_a_chosen_scenario_follows_the_reader(site, read):
    page = read(read(read(REVISION).link("Fecundidad alta")).link("Salto"))
    people = site.table("population", "high").sel(department="UY-SA", year=2025).sum()
    assert spanish(people) in page.pieces
    assert "scenario=high" in page.link("CSV")
    assert read(REVISION + "?scenario=low", 404).link("Fecundidad alta")


def test_scenarios_are_drawn_together_and_say_what_they_change(site, read):
    page = read(REVISION + "scenarios/?table=births&department=UY-SA")
    births = [
        site.table("births", s).sel(department="UY-SA", year=2024).sum() for s in site.scenarios
    ]
    assert page.row("2024") == list(map(spanish, births))
    assert page.pieces[page.pieces.index("Desvío de la TGF") + 1] == "0,5"
    assert read(page.link("Comparar con el escenario principal")).row("2024")[-1] == "+10,00"


def test_percentiles_asked_of_another_scenario_point_to_the_main_one(site, read):
    page = read(REVISION + "tables/births-quantiles/?scenario=high", 404)
    assert page.link("Principal") == REVISION + "tables/births-quantiles/"


def test_school_levels_change_on_the_year_and_on_any_base(site, read):
    page = read(REVISION + "school-age/?year=2026&base=2021")
    exact, whole = (
        table.sel(age=[str(age) for age in range(6, 12)]).sum("age")
        for table in (site.table("school-age"), in_persons(site.table("school-age")))
    )
    now, expected = whole.sel(year=2026), []
    for year in (2025, 2021):
        percent = 100 * (exact.sel(year=2026) / exact.sel(year=year) - 1)
        expected += [f"+{spanish(now - whole.sel(year=year))}", f"+{spanish(percent, 1)}"]
    assert page.row("Educación primaria") == [spanish(now), *expected]
    assert {"Edad escolar frente al censo", "17 años", "Fecundidad alta"} <= set(page.pieces)


def test_a_definition_leads_to_its_table_where_one_is_published(publish, read):
    publish("sim", ["births"])
    tables = [href for href, _ in read("/definitions/").links if "/tables/" in href]
    assert tables == [REVISION + "tables/births/"]
