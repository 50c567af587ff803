"""What a report says, and that it is what the API says."""

import io
import re
import subprocess

import pandas as pd
import pytest

from portal.reports.building import build
from portal.reports.chapters.markdown_blocks import blocks_of
from portal.reports.composing import compose
from portal.reports.document import Bullets, Chart, Document, Heading, Paragraph, ReportTable
from portal.reports.writers import pdf
from portal.reports.writers.word import write as write_word
from portal.revisions.published import releases
from projections.analysis import Result
from tests import support
from tests.pages.simulated import HIGH, simulated
from tests.pages.views.test_overview import SHAPES
from tests.paths import EXAMPLES
from tests.reports.documents import (
    Word,
    needs_poppler,
    needs_writer,
    number,
    pages_of,
    prose,
    unmarked,
)

pytestmark = pytest.mark.django_db
NASTY = 'A\x0bB\x00\x1b\ufffe #panic("x") *b* _i_ $x$ <w:p> &amp; {0} %s \\ ]] "q" @ref // 北京'


def headings(document):
    return [block.text for block in document.blocks if isinstance(block, Heading)]


@needs_poppler
def test_the_figures_of_both_files_are_the_apis(client):
    release = support.publish_folder(EXAMPLES / "ejemplo-2011", "r", horizon=2030)
    files = build(release, "en")
    word, pages = Word(files["docx"]), pages_of(files["pdf"])

    def api(table, query):
        address = f"/api/v1/revisions/r/tables/{table}/data.csv?lang=en&labels=true&{query}"
        frame = pd.read_csv(io.BytesIO(client.get(address).content))
        return frame.rename(columns=str.lower)

    def assert_across(title, frame, dim):
        head, *rows = word.table(title)
        served = frame.set_index([dim, "year"])["value"]
        for label, *cells in rows:
            assert list(map(number, cells)) == [served[label, number(year)] for year in head[1:]]
            assert " ".join([label, *cells]) in " ".join(pages)
        parts = [list(map(number, row[1:])) for row in rows]
        assert list(map(sum, zip(*parts[1:], strict=True))) == parts[0]

    everyone = api("population", "sex=total&age=total&round=persons")
    assert_across("Population by department", everyone, "department")
    for name, sex in (("both sexes", "total"), ("women", "female")):
        ages = api("population", f"department=total&sex={sex}&age=total,by5&round=persons")
        assert_across(f"Population by age group: {name}", ages, "age")

    total = everyone[everyone.department == "Uruguay"].set_index("year")["value"]
    births = api("annual-births", "department=total&sex=total&age=total&round=persons")
    births = births.set_index("year")["value"]
    for year, people, men, women, born, _ in word.table("Population by sex, births")[1:]:
        assert number(people) == number(men) + number(women) == total[number(year)]
        assert number(born) == births[number(year)] if number(year) in births else born == "–"
    rates = api("indicators", "department=total").set_index(["indicator", "year"])["value"]
    head, *rows = word.table("Demographic indicators")
    for label, decimals in (("Total fertility rate", 2), ("Median age", 1)):
        row = next(row for row in rows if row[0].startswith(label))
        assert list(map(unmarked, row[1:])) == [
            f"{rates[label, number(year)]:.{decimals}f}" for year in head[1:]
        ]

    lead = f"rises from {total[2011]:,} residents in 2011 to {total[2030]:,} in 2030."
    assert word.styled("Lead")[-1].endswith(lead) and lead in pages[2]
    assert "Summary" in pages[2] and "1 About this revision" in pages[3], "the summary is one page"
    assert all("EXAMPLE: not official figures" in page for page in pages)
    pictures = [shape._inline.docPr.get("descr") for shape in word.file.inline_shapes]
    captions = [text for text in word.styled("Caption") if text.startswith("Figure")]
    assert len(pictures) == len(captions) > 8 and all(len(alt) > 30 for alt in pictures)
    assert "Age structure" in word.styled("Heading 1")


@pytest.mark.parametrize(
    ("sizes", "told"),
    [
        ([1, 2, 3], "rises from 1,000 residents in 2020 to 3,000 in 2022."),
        ([3, 2, 1], "falls from 3,000 residents in 2020 to 1,000 in 2022."),
        ([2, 3, 1], "to a peak of 3,000 in 2021, and then falls to 1,000 in 2022."),
        ([2, 1, 3], "to a low of 1,000 in 2021, and then rises to 3,000 in 2022."),
        ([2, 3, 1, 2], "with a peak of 3,000 in 2021 and a low of 1,000 in 2022."),
        ([2, 2, 2], "stays at 2,000 residents from 2020 to 2022."),
        ([2, 1, 0], "falls from 2,000 residents in 2020 to 0 in 2022."),
        ([2], "is 2,000 residents in 2020."),
    ],
)
def test_sentences_follow_the_figures(sizes, told):
    made = simulated(["population"], places=2, width=5, years=range(2020, 2020 + len(sizes)))
    people = made["results"]["main"].tables["population"]
    scale = (
        1000 * people.year.copy(data=sizes) / people[0].sum(["sex", "age"]).drop_vars("department")
    )
    people = people.copy(data=(people * scale).values).assign_attrs(last_estimate=2020)
    release = support.publish_revision(
        made["revision"], "r", results={"main": Result("main", {"population": people})}
    )
    text = prose(compose(release, "en"))
    assert told in text
    assert ("it gains" in text, "it loses" in text) == (sizes[-1] > sizes[0], sizes[-1] < sizes[0])
    assert ("grows in 2 of 2" in text) == (sizes[-1] > sizes[0])


def test_a_section_comes_only_with_its_figures():
    old = simulated(
        ["population"], places=2, width=5, title_en="The old one", base_date="2020-06-30"
    )
    alone = compose(support.publish_revision(slug="old", **old), "en")
    support.publish_revision(
        slug="toy", **simulated(["population"], places=2, width=5, example=True)
    )
    new = simulated(places=2, width=5, scale=1.1, scenario={"high": HIGH})
    whole = compose(support.publish_revision(slug="new", **new), "en")
    optional = {
        "Scenarios",
        "Uncertainty",
        "Urban and rural population",
        "School-age population",
        "Change from the previous revision",
    }
    assert optional <= set(headings(whole)) and not optional & set(headings(alone))
    assert "more people than “The old one” (+10.00%)" in prose(whole)
    # A later revision is nobody's previous one.
    assert headings(compose(releases.get_release("old"), "en")) == headings(alone)


@pytest.mark.parametrize("shape", SHAPES)
def test_unusual_revisions_have_a_report(shape):
    document = compose(support.publish_revision(slug="r", **simulated(**SHAPES[shape])), "es")
    assert pdf.write(document).startswith(b"%PDF")
    assert " nan" not in prose(document) and "{" not in prose(document)
    for block in document.blocks:
        if isinstance(block, ReportTable):
            assert block.rows and {len(row) for row in block.rows} == {len(block.head)}
        assert not isinstance(block, Chart) or block.alt


@needs_poppler
@needs_writer
def test_any_text_stays_text_and_the_document_opens_in_libreoffice(settings, tmp_path):
    (tmp_path / "logo.png").write_bytes(b"\x89PNG, but no picture")
    settings.COHORTE_OFFICE_NAME, settings.COHORTE_OFFICE_LOGO = NASTY, str(tmp_path / "logo.png")
    nasty = NASTY.replace("\x00", "")  # PostgreSQL stores no NUL.
    words = {
        "title": nasty,
        "description": nasty,
        "country_name": nasty,
        "scenario": {"b": {"title": nasty}},
    }
    made = simulated(["population"], places=2, width=5, **words)
    files = build(support.publish_revision(slug="r", **made), "es")
    (tmp_path / "r.docx").write_bytes(files["docx"])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "r.docx"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    shown = '#panic("x") *b* _i_ $x$ <w:p> &amp; {0} %s \\ ]] "q" @ref //'
    assert shown in Word(files["docx"]).styled("Title")[0]
    for written in (files["pdf"], (tmp_path / "r.pdf").read_bytes()):
        pages = pages_of(written)
        assert shown in pages[3] and "Anexo: cuadros" in " ".join(pages[4:])
        annex = next(at for at, page in enumerate(pages[4:], 5) if "Anexo: cuadros" in page)
        listed = re.search(r"Anexo: cuadros\W*(\d+)", pages[1])
        assert listed and int(listed[1]) == annex, pages[1]


@needs_poppler
def test_key_messages_keep_their_numbers_levels_and_tables():
    text = "# Title\n\nA **fact** from [here](https://example.org), <b>.\n\n"
    text += "3. one\n   - inner\n4. two\n\n> said\n\n---\n\na|b\n-|-\n1|2"
    assert list(blocks_of(text)) == [
        Heading("Title", 2),
        Paragraph("A fact from here (https://example.org), <b>."),
        Bullets(["one"], start=3),
        Bullets(["inner"], depth=1),
        Bullets(["two"], start=4),
        Paragraph("said"),
        ReportTable("", "", ["a", "b"], [["1", "2"]], is_text=True),
    ]
    words = {"contents": "Contents", "chart": "Figure", "table": "Table"}
    blocks = list(blocks_of(text))
    document = Document("en", "", b"", "#123456", *[""] * 5, [], words, (2030, 1, 1), blocks)
    assert "3. one • inner 4. two said a b 1 2" in pages_of(pdf.write(document))[-1]
    written = Word(write_word(document))
    assert written.styled("List Number") == ["one", "two"] and not written.styled("Caption")


def test_a_scenario_is_told_by_what_sets_it_apart_from_the_main_one():
    path = {"mortality": {"e0_path": {"male": {2030: 80}, "female": {2030: 85}}}}
    held = {name: {"method": "constant"} for name in ("fertility", "mortality")}
    scenario = {"main": path, "high": path | {"fertility": {"tfr_shift": 0.5}}, "held": held}
    made = simulated(["population"], places=1, width=5, scenario=scenario, scenarios=[*scenario])
    blocks = compose(support.publish_revision(slug="r", **made), "en").blocks
    after = blocks[[getattr(b, "text", "") for b in blocks].index("Scenarios") :]
    high, constant = next(block.items for block in after if isinstance(block, Bullets))
    assert high.endswith(": 0.5.") and high.count(":") == 1
    assert "(fertility): Constant" in constant and "(mortality): Constant" in constant


def test_the_offices_logo_is_on_the_cover(settings, tmp_path):
    logo = tmp_path / "logo.svg"
    logo.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10">'
        '<rect width="9" height="9"/></svg>'
    )
    settings.COHORTE_OFFICE_LOGO = str(logo)
    release = support.publish_revision(slug="r", **simulated(["indicators-quantiles"], places=1))
    drawn = compose(release, "es").logo
    (tmp_path / "logo.png").write_bytes(drawn)
    settings.COHORTE_OFFICE_LOGO = str(tmp_path / "logo.png")
    files = build(release, "es")
    shape = Word(files["docx"]).file.inline_shapes[0]
    assert shape.width == pytest.approx(2 * shape.height, rel=0.01) and b"/Image" in files["pdf"]


def test_the_public_method_is_the_reports(client):
    release = support.publish_folder(EXAMPLES / "ejemplo-2011", "r", horizon=2030)
    page, blocks = client.get("/en/revisions/r/").text, compose(release, "en").blocks
    fertility = blocks[
        blocks.index(next(b for b in blocks if getattr(b, "text", "") == "Fertility")) + 1
    ].text
    assert "The total fertility rate falls from" in fertility and "logistic curve" in fertility
    assert fertility in page
    assert "lower asymptote" not in page
