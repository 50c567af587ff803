import pytest

from tests.intake.samples import as_xlsx, asked, cells, reading, refused, said


def series(*values, heading="Valor"):
    return "\n".join([f"Año;{heading}", *(f"{2001 + n};{v}" for n, v in enumerate(values))])


def values(kind, content, **choices):
    return reading(kind, content, **choices).frame["value"].tolist()


@pytest.mark.parametrize(
    "written",
    [
        ("1.234,5", "58.309", "-"),
        ("1,234.5", "58,309", "0"),
        ("1234,5", "58309", "–"),
        ("  1 234,50 ", "58\u202f309", "0,0"),
        ("1'234.5", "5.8309e4", "-0"),
        ("+1234.5", "'58309", ".0"),
    ],
)
def test_the_decimal_mark_is_decided_for_the_whole_file(written):
    assert list(map(repr, values("births", series(*written)))) == ["1234.5", "58309.0", "0.0"]


def test_negative_numbers():
    assert values("net_migration", series("-5", "−5", "(5)", "5-")) == [-5] * 4


def test_numbers_that_could_be_either_are_asked_about():
    text = series("58.309", "57.525")
    question = asked("births", text)
    assert (question.key, "“58.309”" in question.text.en) == ("decimal", True)
    assert "--choose decimal=comma  (58309:" in str(question)
    assert values("births", text, decimal="comma") == [58309, 57525]
    assert values("births", text, decimal="point") == [58.309, 57.525]


def test_the_valid_range_settles_the_mark():
    assert values("tfr", series("2.506", "2.380")) == [2.506, 2.38]
    assert values("tfr", series("2,506", "2,380")) == [2.506, 2.38]


def test_totals_settle_the_mark():
    result = reading("births", "Año;Hombres;Mujeres;Total\n2011;700;600;1.300")
    assert cells(result) == {(2011, "male"): 700, (2011, "female"): 600}
    assert "read as 1300" in said(result)


def test_commas_within_counts_that_commas_delimit_are_thousands():
    assert values("births", 'Año,Valor\n2011,"17,373"') == [17373]
    assert asked("births", "Año;Valor\n2011;17,373").key == "decimal"
    assert asked("births", "Año,Valor\n2011,17.373").key == "decimal"


def test_counts_that_a_spreadsheet_already_misread_get_a_warning():
    book = as_xlsx([["Año", "Valor"], [2010, 58.309], [2011, 57.525], [2012, 56.12]])
    assert "thousands separator" in said(reading("births", book), "warning")


def test_mixed_marks_are_a_problem():
    (problem,) = refused("tfr", series("2,5", "2.4", "2,3")).problems
    assert (problem.row, "decimal comma" in problem.text.en) == (3, True)


@pytest.mark.parametrize("text", ["1_000", "inf", "1e999", "12,34,56", "5%", "#¡DIV/0!", "<5", "٣"])
def test_what_is_no_number(text):
    (problem,) = refused("births", series(1, text)).problems
    assert (problem.row, problem.column, f"“{text}”" in problem.text.en) == (3, "B", True)


def test_a_decimal_comma_that_split_a_cell_is_a_problem():
    (problem,) = refused("tfr", "year,value\n2010,2\n2011,1,9").problems
    assert (problem.row, "more cells than the header" in problem.text.en) == (3, True)


@pytest.mark.parametrize("text", ["", "..", "…", "s/d", "NA"])
def test_no_data_is_not_zero(text):
    result = reading("births", series(5, text, 6))
    assert cells(result) == {2001: 5, 2003: 6}
    assert "row 3, column B" in said(result, "warning")


def rates(*values, title="Fecundidad"):
    rows = [f"2011;{15 + 5 * n}-{19 + 5 * n};{value}" for n, value in enumerate(values)]
    return "\n".join([title, "Año;Edad;Tasa", *rows])


def test_rates_per_thousand_are_recognised():
    result = reading("fertility_rates", rates("58,3", "91,7", "0,4"))
    assert result.frame["value"].tolist() == [0.0583, 0.0917, 0.0004]
    assert "per 1,000" in said(result)
    assert values("fertility_rates", rates(5, 9, title="Tasas por mil mujeres")) == [0.005, 0.009]


def test_rates_on_a_doubtful_base_are_asked_about():
    assert asked("fertility_rates", rates("5,8", "9,1")).key == "per"
    assert values("fertility_rates", rates("5,8", "9,1"), per="100") == [0.058, 0.091]
    assert asked("fertility_rates", rates("0,05", "0,09", title="Por mil")).key == "per"


def test_one_rate_too_high_is_a_slip_and_not_another_base():
    (problem,) = refused("fertility_rates", rates(0.05, 0.09, 91, 0.07, 0.04, 0.01)).problems
    assert (problem.row, "0 to 0.6" in problem.text.en) == (5, True)


def test_percentages_that_a_spreadsheet_holds_as_fractions_get_a_warning():
    assert values("census_omission", "Fecha;Valor\n2011-10-04;4,1%") == [4.1]
    book = as_xlsx([["Fecha", "Valor"], ["2011-10-04", 0.041]])
    assert "formatted as a percentage" in said(reading("census_omission", book), "warning")


def test_counts_in_thousands_are_asked_about():
    text = series("46,7", heading="Nacimientos (en miles)")
    assert asked("births", text).key == "unit"
    assert values("births", text, unit="thousands") == [46700]


def test_rates_offered_as_counts_get_a_warning():
    result = reading("net_migration", series("-0,2"), filename="saldo_por_mil.csv")
    assert "rates per thousand" in said(result, "warning")


def test_a_wrong_answer_is_not_passed_over():
    assert "point, comma" in str(refused("births", series(1), decimal="coma"))
    assert "no question “decimales”" in str(refused("births", series(1), decimales="comma"))
