"""Deaths that were not registered are never shown as if they were, on any page or in the report."""

import re
from functools import cache

import pytest
from django.http import HttpRequest

from portal.pages import registry
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.reports.composing import compose
from portal.reports.document import Chart, ReportTable
from portal.reports.writers import word
from portal.revisions.running.outputs import Outputs
from portal.tables.marks import NOT_RECORDED
from portal.tables.selection import select
from projections.plan import compute
from tests.pages.simulated import simulated
from tests.projections import invented
from tests.projections.invented import DEATH_RATES, SEXES, frame, grouped, people
from tests.projections.test_basis import FIVES, GIVEN
from tests.reports.documents import Word, prose
from tests.support import publish_revision

AT = "/en/revisions/r/"
COUNTRY = {"department": "UY", "sex": "total", "age": "total"}
# The base is in 2020. Births and deaths are registered up to these years.
CASES = {"modelled": (2019, 2017), "projected": (2023, 2020)}
UNREGISTERED = {"modelled": (2018, 2019), "projected": (2021, 2022, 2023)}


@cache
def computed(case):
    births, deaths = (range(2015, last + 1) for last in CASES[case])
    counts = grouped(people().sum(axis=0) * DEATH_RATES, FIVES).round()
    frames = GIVEN | {
        "births": frame([21_000 - 37 * at for at in range(len(births))], year=births),
        "deaths": frame(counts, year=deaths, sex=SEXES, age=FIVES),
    }
    revision = invented.revision(frames, scenario={"high": {"fertility": {"tfr_shift": 0.3}}})
    return revision, Outputs.of(compute(revision))


@pytest.fixture(params=CASES)
def case(request):
    return request.param


@pytest.fixture
def release(db, case):
    revision, outputs = computed(case)
    return publish_revision(revision, "r", results=outputs)


def unregistered(release, case):
    """Those years' deaths and their natural increase, as they are written."""
    years = {"year": ",".join(map(str, UNREGISTERED[case]))}
    deaths = select(release.table("annual-deaths"), COUNTRY | years | {"round": "persons"})
    increase = select(
        release.table("indicators"), {"department": "UY", "indicator": "natural_increase"} | years
    )
    figures = [f"{abs(value):,.0f}" for one in (deaths, increase) for value in one.values.ravel()]
    return re.compile(rf"(?<![\d,.])({'|'.join(figures)})(?![\d]|[,.]\d)")


def addresses(release, case):
    year = UNREGISTERED[case][0]
    yield from ("/en/", AT, f"{AT}departments/UY/?year={year}")
    yield "/en/embed/revisions/r/vital-2/?version=1"
    yield "/en/compare/?a=r&b=r:high&table=annual-deaths&department=UY"
    source = Source.of(Visit(HttpRequest(), "en"), release)
    for name, page in registry.pages().items():
        if page.path is None and page.is_offered(source):
            yield f"{AT}{name}/?table=annual-deaths"
    for view in ("table", "chart"):
        for years in ("all", year, f"2015,{year}"):
            yield f"{AT}tables/annual-deaths/?view={view}&year={years}"
            yield f"{AT}tables/indicators/?view={view}&year={years}&indicator=natural_increase"
    yield f"{AT}tables/indicators/?indicator=all&columns=year"


def test_every_page_marks_the_deaths_that_were_not_registered(release, case, read):
    wanted, letter, found = unregistered(release, case), case[0], 0
    for address in addresses(release, case):
        html = read(address).html
        for table in re.findall(r"<table.*?</table>(?:\s*</div>)?\s*(?:<p.*?</p>)?", html, re.S):
            head = table.partition("</thead>")[0]
            for row in table.split("<tr")[1:]:
                for hit in wanted.finditer(row):
                    found += 1
                    mark = f"<sup>{letter}</sup>"
                    is_marked = row[hit.end() :].startswith(mark)
                    # Only a projection is marked once, in a heading or the subtitle.
                    if case == "projected" and not is_marked:
                        if "(projection)" in html and "<sup>" not in table:
                            continue
                        is_marked = mark in row.partition("<td")[0] or mark in head
                    assert is_marked, (address, row)
                    assert f"{mark} {case.capitalize()}." in table, address
        for chart in html.split('<div class="chart')[1:]:
            chart = chart.partition("</div>")[0]
            is_shaded = 'class="projected"' in chart
            for said in filter(wanted.search, re.findall(r'aria-label="([^"]*)"', chart)):
                found += 1
                assert f"({case})" in said or (case == "projected" and is_shaded), (address, said)
    assert found > 30


def test_the_report_marks_them_too(release, case):
    document, wanted = compose(release, "en"), unregistered(release, case)
    sign, found = {"modelled": "ᵐ", "projected": "ᵖ"}[case], 0
    for table in (block for block in document.blocks if isinstance(block, ReportTable)):
        for row in table.rows:
            for heading, cell in zip(table.head, row, strict=True):
                if wanted.search(cell):
                    found += 1
                    assert sign in (cell[-1], row[0][-1], heading[-1]), (table.title, row)
        marks = set(re.findall("[ᵃᵐᵖ]", str([table.head, table.rows])))
        assert marks == set(re.findall("[ᵃᵐᵖ]", table.note)), table.title
    assert found >= len(UNREGISTERED[case])
    assert not re.search(wanted.pattern + r" in \d{4}(?! \()", prose(document))
    year = str(UNREGISTERED[case][0])
    rows = Word(word.write(document)).table("Population by sex, births")
    *_, births, deaths = next(row for row in rows if row[0] == year)
    assert (births[-1].isdigit(), deaths[-1]) == (True, sign)
    chart = next(b for b in document.blocks if isinstance(b, Chart) and "and deaths" in b.title)
    assert f">{case.capitalize()}<" in chart.svg


@pytest.mark.parametrize("case", ["modelled"])
def test_a_modelled_stretch_is_dotted_and_named_wherever_the_chart_goes(release, read, client):
    embedded = read("/en/embed/revisions/r/vital-2/?version=1")
    assert re.findall(r'<path class="stroke ?(\w*) c0"', embedded.html) == ["", "dotted", "dashed"]
    assert "Given Modelled Projected" in embedded.text
    image = client.get("/en/charts/revisions/r/vital-2.svg").content.decode()
    assert image.count('stroke-dasharray="0.1 5"') == 2
    assert ">Modelled<" in image
    assert (
        "2019 (given or adjusted) 2030 (projected)" in read(f"{AT}departments/UY/?year=2019").text
    )
    ranking = read(f"{AT}tables/annual-deaths/?department=departments&year=2018&view=map")
    assert "These figures are modelled." in ranking.text


def test_the_balance_of_births_and_deaths_says_what_it_rests_on(release, case, read):
    expected = {
        "modelled": (
            "births that are given in 2015–2019, modelled in 2020 and projected in 2021–2030, and "
            "on deaths that are given in 2015–2017, modelled in 2018–2020 and projected in "
            "2021–2030."
        ),
        "projected": (
            "births that are given in 2015–2023 and projected in 2024–2030, and on deaths that are "
            "given in 2015–2020 and projected in 2021–2030."
        ),
    }
    assert f"That rests on {expected[case]}" in read(AT).text
    assert f"That rests on {expected[case]}" in prose(compose(release, "en"))


@pytest.mark.parametrize("case", ["modelled"])
def test_indicators_stand_under_their_period(release, read):
    page = read(f"{AT}departments/UY/?year=2017").rows
    report = next(
        block.rows
        for block in compose(release, "en").blocks
        if isinstance(block, ReportTable) and block.title.startswith("Demographic indicators")
    )
    for rows in (page, report):
        names = [row[0].strip() for row in rows]
        order = [
            next(at for at, name in enumerate(names) if name.startswith(start))
            for start in (
                "In the calendar year",
                "Natural increase",
                "Rate of natural increase",
                "From the year's reference date",
                "Growth rate",
            )
        ]
        assert order == sorted(order)
        assert sum(name.startswith("Rate of natural increase") for name in names) == 1
    chosen = f"{AT}tables/indicators/?indicator=natural_increase,"
    assert "of different periods" in read(chosen + "natural_increase_rate").text
    assert "of different periods" not in read(chosen + "annual_natural_increase_rate").text


@pytest.mark.parametrize("case", ["modelled"])
def test_the_builder_offers_the_basis_and_the_definitions_explain_it(release, read):
    page = read(f"{AT}tables/annual-deaths/?year=2017,2018")
    link = next(href for href, _ in page.links if "basis=true" in href)
    assert [row.split(",")[-1] for row in read(link).html.split()] == ["basis", "given", "modelled"]
    joined = read(f"{AT}scenarios.csv?table=annual-deaths&basis=true").html.splitlines()
    assert (
        next(row for row in joined if row.startswith("2018,")).split(",")[2::2] == ["modelled"] * 2
    )
    assert "Modelled A past figure that was not given" in read("/en/definitions/").text


def test_a_version_without_the_basis_says_so_once_and_has_no_marks(db, read):
    made = simulated(("population", "indicators"))
    for table in made["results"]["main"].tables.values():
        del table.attrs["basis"]
    document = compose(publish_revision(slug="r", **made), "en")
    assert document.imprint.count(NOT_RECORDED.en) == 1
    assert "Estimates up to 2022; projections after it." in str(document.blocks)
    assert not re.search("[ᵃᵐᵖ]", str(document.blocks))
    assert "is not recorded" in read(f"{AT}departments.csv?basis=true", 404).text
    for address in (AT, f"{AT}tables/population/"):
        page = read(address)
        assert page.text.count(NOT_RECORDED.en) == 1
        assert "* Projection. The other years are estimates." in page.text
        assert "<sup>" not in page.html
        assert "basis=true" not in page.html
