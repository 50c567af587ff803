import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.intake.reading import read
from portal.intake.tidy import pack, to_csv, unpack
from tests.intake.samples import reading

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=100)
FIGURES = st.floats(-1e14, 1e14).map(lambda v: v + 0.0) | st.integers(-(10**6), 10**6).map(
    lambda n: n / 1000
)


@SEEDED
@given(st.lists(FIGURES, min_size=1, max_size=5))
def test_any_figures_read_back_bit_for_bit_with_no_question(figures):
    frame = pd.DataFrame({"year": range(2000, 2000 + len(figures)), "value": figures})
    assert pack(reading("net_migration", to_csv(frame)).frame) == pack(frame)


TEXTS = ["=1+1", "+x", "-", "@SUM(A1)", "'=x", "'a", "a;=b", 'di "x", y', "NA", "007", "Total",
         "Año", "Fuente", "# 1", "Nota", '="a"', "2011", "name", "<b>ñ</b>"]  # fmt: skip


def test_any_text_reads_back_and_none_is_a_formula():
    frame = pd.DataFrame({"department": TEXTS, "name": TEXTS[::-1]})
    written = to_csv(frame)
    assert pack(reading("departments", written).frame) == pack(frame)
    rows = csv.reader(io.StringIO(written.decode()))
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_the_stored_form_is_exact_and_fixed():
    frame = pd.DataFrame({"sex": ["male", "female"], "year": [1, 2], "value": [0.1, float("nan")]})
    stored = pack(frame)
    pd.testing.assert_frame_equal(unpack(stored), frame, check_exact=True)
    assert stored.startswith(
        b'cohorte-input 1\n{"rows":2,"columns":[{"name":"sex","members":["male","female"],'
        b'"type":"<u2"},{"name":"year","type":"<i8"},{"name":"value","type":"<f8"}]}\n'
        b"\x00\x00\x01\x00\x01\x00"
    )


def test_other_bytes_are_not_unpacked():
    with pytest.raises(ValueError, match="newer version"):
        unpack(b"cohorte-input 2\n{}\n")


def test_a_department_named_like_a_heading_does_not_displace_the_tidy_header():
    rows = b"department,name\nDepartamento,Escenario\nB,Beta\n"
    assert reading("departments", rows).frame["name"].tolist() == [
        "Escenario",
        "Beta",
    ]


def test_a_figure_with_no_dimension_reads_back():
    frame = read("birth_omission", b"department,value\nTotal,3\n", filename="a.csv").frame
    assert frame.to_dict("records") == [{"department": "UY", "value": 3}]
    assert read("birth_omission", to_csv(frame), filename="b.csv").frame.equals(frame)
