"""Whatever the file, intake gives a sound input or an IntakeError, and never another exception."""

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from portal.intake.problems import IntakeError
from portal.intake.tidy import pack, to_csv
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import Inputs
from tests.intake.layout.test_layout import LAYOUTS, MATRIX, nested_sections
from tests.intake.samples import as_csv, as_ods, as_xls, as_xlsx, reading


def seeded(examples):
    return settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=examples,
        suppress_health_check=list(HealthCheck),
    )


HEADINGS = (
    "Departamento|Año|Sexo|Edad|Mes|Fecha|Escenario|Origen|Destino|Valor|Nombre|Área|País|TGF"
)
LABELS = (
    "|||Total|UY|Artigas|Montevideo|Hombres|Mujeres|M|Ambos sexos|Ignorado|Extranjero|0|1|2|0-4|5+|"
    "<15|45+|5-sep|2010|2011|01/06/2004|Enero|rural|-|..|"
    "1.234|1,5|-3|0.1|1e308|999|Fuente: x|por mil"
)
CELLS = st.sampled_from(f"{HEADINGS}|{LABELS}".split("|")) | st.text(max_size=6)
ANSWERS = st.dictionaries(
    st.sampled_from(["missing", "totals"]), st.sampled_from(["zero", "keep", "drop"]), max_size=1
)
ROWS = [layout() for layout in LAYOUTS] + [[["Origen", 1, 2, 3], *MATRIX]]
POSITION = st.integers(0, 10**4)


def survives(kind, data, **choices):
    try:
        frame = reading(kind, data, **choices).frame
    except IntakeError as error:
        assert error.problems or error.questions
        assert all(error.text)
        return
    main = next(column for column in INPUT_KINDS[kind].columns if column.required)
    if not main.is_text:
        array = Inputs({kind: frame}).array(kind, main.name)
        assert np.isfinite(frame[main.name]).all()
        assert "scenario" in frame or array.count() == len(frame)
    assert pack(reading(kind, to_csv(frame)).frame) == pack(frame)


@seeded(100)
@given(st.sampled_from(list(INPUT_KINDS)), st.binary(max_size=200))
def test_any_bytes(kind, data):
    survives(kind, data)


@seeded(200)
@given(st.sampled_from(list(INPUT_KINDS)), st.lists(st.lists(CELLS, max_size=6), max_size=8))
def test_any_grid(kind, rows):
    survives(kind, as_csv(rows))


OF_SCALE = {
    "territory": "UY|Total|Artigas|Montevideo|3|Extranjero|Ignorado",
    "year": "2010|2011|Total|s/d",
    "month": "1|Total|99",
    "date": "2011-10-04|01/06/2004|Total",
    "age": "0+|0-4|5+|0|1-4|<15|15-19|20+|Total|Ignorado",
    "code": "Hombres|Mujeres|Total|Ignorado|rural",
    "text": "a|Total|=1|Nota: b|7",
}


@st.composite
def long_tables(draw):
    kind = draw(st.sampled_from(list(INPUT_KINDS.values())))
    dimensions = [d for d in kind.dimensions if d.name not in kind.optional or draw(st.booleans())]
    labels = [st.sampled_from(OF_SCALE[d.scale].split("|")) for d in dimensions]
    figures = [st.sampled_from(["0", "1", "2", "20", "0.5", "", "1.001"]) for _ in kind.columns]
    rows = st.lists(st.tuples(*labels, *figures), max_size=6, unique_by=lambda r: r[: len(labels)])
    return kind.name, [[part.name for part in (*dimensions, *kind.columns)], *draw(rows)]


@seeded(400)
@given(long_tables(), ANSWERS)
def test_any_mix_of_totals_and_unknowns(table, choices):
    survives(table[0], as_csv(table[1]), **choices)


@seeded(200)
@given(
    st.sampled_from(["population", "deaths", "mortality_rates", "migration_flows"]),
    st.sampled_from(range(len(ROWS))),
    st.lists(st.tuples(POSITION, POSITION, CELLS | st.none()), min_size=1, max_size=4),
    ANSWERS,
)
def test_any_slip_in_a_real_layout(kind, layout, slips, choices):
    rows = [list(row) or [""] for row in ROWS[layout]]
    for r, c, cell in slips:
        row = rows[r % len(rows)]
        row[c % len(row)] = cell
    survives(kind, as_csv([row for row in rows if None not in row]), **choices)


BOOKS = [save(nested_sections()) for save in (as_xlsx, as_xls, as_ods)]


@seeded(30)
@given(st.sampled_from(range(3)), st.lists(st.tuples(POSITION, st.integers(0, 255)), max_size=8))
def test_any_damage_to_a_workbook(book, changes):
    data = bytearray(BOOKS[book])
    for position, byte in changes:
        data[position % len(data)] = byte
    survives("population", bytes(data))
