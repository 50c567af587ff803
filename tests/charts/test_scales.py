import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.charts.end_labels import dodge
from portal.charts.numbers import number, tick_labels
from portal.charts.scales import span_scale, value_scale


@pytest.mark.parametrize(
    ("value", "decimals", "spanish", "english"),
    [
        (3_708_236.4, 0, "3.708.236", "3,708,236"),
        (-1234.567, 2, "−1.234,57", "−1,234.57"),
        (-0.04, 1, "0,0", "0.0"),
        (float("nan"), 0, "–", "–"),
    ],
)
def test_numbers_follow_the_language(value, decimals, spanish, english):
    assert (number(value, decimals, "es"), number(value, decimals, "en")) == (spanish, english)


def test_only_a_change_that_shows_takes_a_sign():
    assert [number(v, 1, "es", signed=True) for v in (0.26, 0.04, -0.26)] == ["+0,3", "0,0", "−0,3"]


def test_ticks_are_short_and_never_rounded():
    assert tick_labels([3e6, 3.5e6], "es") == ["3,0 M", "3,5 M"]
    assert tick_labels([0, 50_000], "en") == ["0", "50k"]
    assert tick_labels([3_500_001, 3_500_002], "en") == ["3,500,001", "3,500,002"]


figures = st.floats(-1e10, 1e10)


@given(figures, figures, st.integers(0, 6))
def test_a_scale_holds_its_values_in_a_few_distinct_ticks(a, b, decimals):
    scale = value_scale(min(a, b), max(a, b), resolution=10.0**-decimals)
    assert all(-1e-6 <= scale.share(value) <= 1 + 1e-6 for value in (a, b))
    assert 2 <= len(set(tick_labels(scale.ticks, "es"))) == len(scale.ticks) <= 8


def test_years_are_never_split():
    assert span_scale(2020, 2022, whole=True).ticks == (2020, 2021, 2022)


def test_labels_make_room_for_each_other_and_keep_their_order():
    assert dodge([100, 98, 10], [20, 20, 20], top=0, bottom=110) == [90, 70, 0]
