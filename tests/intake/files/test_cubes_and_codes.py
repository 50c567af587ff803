"""PC-Axis, JSON-stat, Eurostat's TSV, SDMX-CSV and aligned text."""

import json
import tracemalloc
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.intake.files import limits
from portal.intake.problems import IntakeError
from portal.tables.writers import jsonstat, pcaxis
from projections.territory import Department, Territory
from tests.intake.samples import asked, cells, reading, refused, said
from tests.intake.test_fuzz import seeded, survives
from tests.paths import ROOT
from tests.tables import samples

MEMBERS = {"year": ["2019", "2020"], "sex": ["M", "F"], "age": ["Y_LT5", "Y5-9", "Y_GE10"]}
TIDY = {"M": "male", "F": "female", "Y_LT5": "0-4", "Y5-9": "5-9", "Y_GE10": "10+"}
KEYS = list(product(*MEMBERS.values()))
ORDER = tuple(MEMBERS)


def in_order(counts, order):
    figures = dict(zip(KEYS, counts, strict=True))
    for members in product(*(MEMBERS[name] for name in order)):
        yield members, figures[tuple(members[order.index(name)] for name in MEMBERS)]


def quoted(texts):
    return ",".join(f'"{text}"' for text in texts)


def px(counts, order=ORDER):
    head = f'CHARSET="ANSI";\nTITLE="People; "\n"DATA=by age";\nSTUB={quoted(order[:2])};\n'
    head += f'HEADING="{order[2]}";\n' + "".join(
        f'VALUES("{n}")={quoted(MEMBERS[n])};\n' for n in order
    )
    return head + "DATA=\n" + " ".join(str(n) for _, n in in_order(counts, order)) + ";\n"


def keyed_px(counts, order=ORDER):
    keys = "".join(f'KEYS("{name}")=VALUES;\n' for name in order[:2])
    rows = {}
    for members, count in in_order(counts, order):
        rows.setdefault(members[:2], []).append(str(count))
    data = "\n".join(f"{quoted(key)},{' '.join(row)}" for key, row in rows.items())
    return px(counts, order).partition("DATA=\n")[0] + f"{keys}DATA=\n{data};"


def stat(counts, order=ORDER):
    indexes = {n: dict(reversed([(m, at) for at, m in enumerate(MEMBERS[n])])) for n in order}
    return json.dumps(
        {
            "id": order,
            "size": [len(MEMBERS[name]) for name in order],
            "dimension": {name: {"category": {"index": indexes[name]}} for name in order},
            "value": [count for _, count in in_order(counts, order)],
        }
    )


def sparse_bundle(counts, order=ORDER):
    dataset = json.loads(stat(counts, order))
    dataset["dimension"] |= {"id": dataset.pop("id"), "size": dataset.pop("size")}
    dataset["value"] = dict(reversed(list(enumerate(dataset["value"]))))
    return json.dumps({"dataset": dataset})


def tsv(counts, order=ORDER):
    order, rows = (*(name for name in order if name != "year"), "year"), {}
    for members, count in in_order(counts, order):
        rows.setdefault(members[:2], []).append(f"{count} e" if count % 2 else f"{count} ")
    lines = [f"freq,{order[0]},{order[1]},geo\\TIME_PERIOD\t2019 \t2020 "]
    return "\n".join(lines + [f"A,{','.join(key)},RO\t" + "\t".join(r) for key, r in rows.items()])


def sdmx(counts, order=ORDER):
    words = {"M": "M: Males", "F": "F: Females", "Y_LT5": "Y_LT5: Less than 5 years"}
    headings = {"year": "TIME_PERIOD: Time", "sex": "SEX: Sex", "age": "AGE: Age class"}
    lines = [f"DATAFLOW,FREQ: Time frequency,geo,{','.join(map(headings.get, order))},OBS_VALUE"]
    for members, count in in_order(counts, order):
        labels = ",".join(words.get(member, member) for member in members)
        lines.append(f"ESTAT:DEMO(1.0),A: Annual,RO: Romania,{labels},{count}")
    return "\n".join(lines)


def aligned(counts, order=ORDER):
    rows = [(*map(str.title, order), "Population"), *((*m, n) for m, n in in_order(counts, order))]
    lines = ["".join(f"{cell:>14}" for cell in row) for row in rows]
    return "\n".join(["Ruritania, Population size,\tLast modified: 26 Mar 2025;  v6", "", *lines])


WRITERS = [px, keyed_px, stat, sparse_bundle, tsv, sdmx, aligned]
COUNTS = list(range(100, 112))


@pytest.mark.parametrize("write", WRITERS)
@seeded(12)
@given(st.lists(st.integers(0, 10**7), min_size=12, max_size=12), st.permutations(ORDER))
def test_every_figure_keeps_its_labels(write, counts, order):
    expected = {(int(y), TIDY[s], TIDY[a]): n for (y, s, a), n in zip(KEYS, counts, strict=True)}
    assert cells(reading("population", write(counts, tuple(order)))) == expected


SCRAPS = st.sampled_from([*'";,=()[]{}:\t\n \\-.0', "", "null", "1e999", "DATA=", "é", "\\ud800"])


@pytest.mark.parametrize("write", WRITERS)
@seeded(40)
@given(
    st.lists(st.tuples(st.integers(0, 10**4), st.integers(0, 9), SCRAPS), min_size=1, max_size=3)
)
def test_any_damage_gives_a_sound_input_or_a_refusal(write, changes):
    text = write(COUNTS)
    for position, length, scrap in changes:
        at = position % len(text)
        text = text[:at] + scrap + text[at + length :]
    survives("population", text.encode())


@pytest.mark.parametrize("write", [px, keyed_px, stat])
def test_a_cube_that_is_cut_short_is_never_read(write):
    text = write(COUNTS).rstrip()
    for length in range(len(text) - 14, len(text)):
        refused("population", text[:length])


def huge():
    names = [f"v{n}" for n in range(9)]
    values = "".join(f'VALUES("{name}")={quoted(range(50))};' for name in names)
    dimensions = {name: {"category": {"index": list(map(str, range(50)))}} for name in names}
    yield f'TITLE="x";STUB={quoted(names)};{values}DATA=1;'
    yield f'TITLE="x";STUB="v0";HEADING={quoted(names[1:])};{values}KEYS("v0")=VALUES;DATA="0",1;'
    yield json.dumps({"id": names, "size": [50] * 9, "dimension": dimensions, "value": {"0": 1}})


@pytest.mark.parametrize("text", list(huge()), ids=["px", "keyed", "json"])
def test_a_few_lines_that_declare_a_huge_cube_take_no_memory(text):
    tracemalloc.start()
    message = str(refused("population", text))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ("limit of 10,000,000 cells" in message, peak < 5 * 2**20) == (True, True)


@pytest.mark.parametrize("write", WRITERS)
def test_each_format_keeps_to_the_limit_of_cells(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 30)
    assert "limit of 30 cells" in str(refused("population", write(COUNTS)))


@pytest.mark.parametrize("text", ['{"a": 1}', "[[" * 9000, '{"a": ' + "9" * 9000 + "}"], ids=len)
def test_other_json_is_named(text):
    assert "not one whole JSON-stat" in str(refused("births", text))


@pytest.mark.parametrize("writer", [pcaxis, jsonstat])
@pytest.mark.parametrize("language", ["es", "en"])
def test_the_portals_own_downloads_read_back(writer, language):
    table = samples.sample(age=["0", "1-4", "5+"])
    download = samples.download(table, language=language)
    result = reading("population", writer.write(download), territory=samples.TERRITORY)
    expected = (
        table.to_series()
        .dropna()
        .drop("INT", errors="ignore")
        .drop("total", level="sex", errors="ignore")
    )
    assert cells(result) == pytest.approx(expected.to_dict(), rel=1e-12)


def test_px_is_read_in_its_own_code_page_and_a_language_that_is_known():
    text = (
        'CODEPAGE="windows-1257";LANGUAGE="lv";STUB="Teritorija";STUB[en]="Region";HEADING="Gads";'
        'HEADING[en]="Year";VALUES("Teritorija")="Rīga","Cēsis";VALUES("Gads")="2020","2021";'
        'VALUES[en]("Region")="Rīga","Cēsis";VALUES[en]("Year")="2020","2021*";'
        'DATA=7.125 "-" 3 "..";'
    )
    latvia = Territory("LV", "Latvia", (Department("R", "Rīga"), Department("C", "Cēsis")))
    result = reading("births", text.encode("cp1257"), territory=latvia)
    assert cells(result) == {("R", 2020): 7.125, ("R", 2021): 0, ("C", 2020): 3}


def test_codes_that_only_count_the_labels_are_not_ages():
    labels = [f"{age}-{age + 4} gadi" for age in range(0, 20, 5)]
    text = (
        f'TITLE="x";STUB="year";HEADING="age";VALUES("year")="2020";VALUES("age")={quoted(labels)};'
        f'CODES("age")={quoted(range(4))};DATA=1 2 3 4;'
    )
    assert refused("deaths", text).questions[0].key == "others.age"
    assert cells(reading("deaths", text, **{"others.age": "by-numbers"}))[2020, "15-19"] == 4


def test_the_case_of_eurostats_labels():
    case = ROOT / "tests" / "cases" / "eurostat-labels"
    population = reading("population", (case / "population.csv").read_bytes())
    assert population.frame["age"].tolist() == ["0-4", "5-9", "10+"] * 2
    births = reading("births", (case / "births.tsv").read_bytes())
    assert cells(births) == {2018: 40100, 2019: 37400}
    assert "as provisional: 2019." in said(births, "warning")


@pytest.mark.parametrize(
    "text",
    [
        "TIME_PERIOD,OBS_VALUE,OBS_FLAG\n2019,5,\n2020,6,ep",
        "TIME_PERIOD,OBS_VALUE,OBS_STATUS\n2019,5,A\n2020,6,P",
        "Año,2019,2020 (p)\nNacimientos,5,6",
        "year,value\n2019,5\n2020,6 (p)",
        '{"id":["time"],"size":[2],"dimension":{"time":{"category":{"index":["2019","2020"]}}},'
        '"value":[5,6],"status":{"1":"p"}}',
    ],
)
def test_provisional_marks_reach_a_warning(text):
    result = reading("births", text)
    assert cells(result) == {2019: 5, 2020: 6}
    assert said(result, "warning") == "The file marks figures of these years as provisional: 2020."


def test_eurostats_open_age_follows_each_years_last():
    rows = ["Y_LT1\t1\t1", "Y1\t2\t2", "Y2\t3\t:", "Y_OPEN\t4\t7", "UNK\t0\t0", "TOTAL\t10\t10"]
    text = "\n".join(["unit,age\\time\t2020\t2019", *(f"NR,{row}" for row in rows)])
    found = cells(reading("deaths", text))
    assert (found[2020, "3+"], found[2019, "2+"], len(found)) == (4, 7, 7)


@pytest.mark.parametrize(
    "text",
    [
        "LocID,Location,Variant,Time,Births\n858,Uruguay,Medium,2020,35.4",
        "TIME_PERIOD,OBS_VALUE,UNIT_MULT\n2020,35.4,3",
        "unit,geo\\time\t2020\t2021\nTHS,AT\t35.4\t:",
    ],
)
def test_counts_that_a_code_puts_in_thousands_are_asked_about(text):
    assert asked("births", text).key == "unit"
    assert reading("births", text, unit="thousands").frame["value"].tolist() == [35400]


def test_a_row_of_aligned_text_that_lacks_a_cell_is_refused():
    with pytest.raises(IntakeError, match="row 4: Spaces part"):
        reading("life_expectancy", "Year  Female  Male\n2018  80  74\n2019  81  75\n2020      76")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Hawke’s"), ("cp1252", "O’Higgins"), ("mac_roman", "Río"), ("cp850", "Ñuble")],
)
def test_a_dash_or_an_apostrophe_is_no_letter_of_another_code_page(encoding, name):
    dash = "–" if encoding == "cp1252" else "-"
    text = f"department,year,age,value\n{name},2020,0{dash}4,1\n{name},2020,5{dash}9,2"
    territory = Territory("XX", "Otro", (Department("A", name),))
    assert len(cells(reading("deaths", text.encode(encoding), territory=territory))) == 2
