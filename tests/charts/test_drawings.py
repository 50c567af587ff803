import math
import re
from xml.etree import ElementTree

import pytest

from portal.charts.bars import Bar, bar_chart
from portal.charts.choropleth import Region, can_map, choropleth, class_breaks
from portal.charts.diagnostics import report_chart
from portal.charts.lines import Band, Line, line_chart
from portal.charts.pyramid import Profile, pyramid
from projections.report import Chart, Series
from projections.territory import URUGUAY
from projections.text import Text, same

WORDS = {"title": "A chart", "language": "en"}


def of_class(markup, name):
    found = ElementTree.fromstring(markup).iter()
    return [element for element in found if name in element.get("class", "").split()]


def points(path):
    return [tuple(map(float, pair.split(","))) for pair in path.get("d").strip("MZ").split()]


def share(element, name):
    return float(element.get(name).rstrip("%"))


def test_a_line_meets_the_gridlines_of_its_values():
    markup = line_chart([Line("x", [2000, 2001, 2004], [20, 30, 40])], **WORDS)
    heights = {text.text: float(text.get("y")) - 4 for text in of_class(markup, "end")[:5]}
    (line,) = of_class(markup, "stroke")
    assert points(line) == [(0, heights["20"]), (250, heights["30"]), (1000, heights["40"])]


def test_an_axis_that_skips_zero_shows_the_break():
    line = Line("x", [1, 2], [20, 30])
    assert of_class(line_chart([line], **WORDS), "break")
    assert not of_class(line_chart([line], from_zero=True, **WORDS), "break")


def test_a_projection_goes_on_dashed_from_the_last_estimate():
    markup = line_chart([Line("x", range(5), [1, 2, 3, 4, 5], last_estimate=1)], **WORDS)
    solid, dashed = of_class(markup, "stroke")
    assert [x for x, _ in points(solid)] == [0, 250]
    assert [x for x, _ in points(dashed)] == [250, 500, 750, 1000]
    assert ["dashed" in path.get("class") for path in (solid, dashed)] == [False, True]
    assert share(of_class(markup, "projected")[0], "x") == 25


def test_a_gap_is_not_bridged_and_nothing_draws_nothing():
    markup = line_chart([Line("x", range(5), [1, 2, math.nan, 4, 5])], **WORDS)
    assert len(of_class(markup, "stroke")) == 2
    assert line_chart([Line("x", [1], [math.nan])], **WORDS) == ""


def test_the_axis_of_a_fan_holds_its_widest_band():
    fan = Line("Median", [1, 2], [5, 5], bands=[Band("95%", [5, 1], [5, 90])])
    markup = line_chart([fan], **WORDS)
    assert all(0 < y < 300 for _, y in points(of_class(markup, "band")[0]))
    assert of_class(markup, "spot")[-1].get("aria-label") == "2: Median 5; 95% 1 – 90"


def test_readouts_cover_the_plot_and_say_each_value_as_text():
    years = [2000, 2001, 2004]
    lines = [Line("<a>", years, [1000, 2000, 3000]), Line("b", years, [4, math.nan, 6])]
    both, lone = (of_class(line_chart(some, **WORDS), "spot") for some in (lines, lines[:1]))
    assert [list(spot.itertext()) for spot in both[:2]] == [
        ["2000", "<a>", "1,000", "b", "4"],
        ["2001", "<a>", "2,000"],
    ]
    assert [list(spot.itertext()) for spot in lone[1:]] == [["2001: 2,000"], ["2004: 3,000"]]
    areas = [(share(spot[0], "x"), share(spot[0], "width")) for spot in lone]
    assert areas == [(0, 12.5), (12.5, 50), (62.5, 37.5)]


def test_a_report_chart_takes_logarithms_and_leaves_out_zeros():
    series = Series.of(Text("Fitted", "Ajustada"), range(4), [0.001, 0.01, 0.1, 0])
    words = dict.fromkeys(("title", "x_label", "y_label"), same("<&>"))
    markup = report_chart(Chart(series=[series], logarithmic=True, **words), "es")
    low, middle, high = (y for _, y in points(of_class(markup, "stroke")[0]))
    assert low - middle == pytest.approx(middle - high)
    assert of_class(markup, "spot")[0].get("aria-label") == "0: Ajustada 0,0010"
    assert of_class(markup, "chart-unit")[0].text == "<&>"


def test_a_pyramid_puts_men_left_and_the_young_below():
    markup = pyramid(["0–49", "50+"], Profile("2020", [40, 10], [20, 30]), **WORDS)
    young_men, young_women, old_men, _ = of_class(markup, "bar")
    assert (share(young_men, "x"), share(young_men, "width")) == (0, 50)
    assert (share(young_women, "x"), share(young_women, "width")) == (50, 25)
    assert float(young_men.get("y")) > float(old_men.get("y"))


def test_bars_grow_from_zero_both_ways():
    loss, gain = of_class(bar_chart([Bar("<a>", -10), Bar("b", 30)], **WORDS), "bar")
    assert share(loss, "x") + share(loss, "width") == share(gain, "x")
    assert share(gain, "width") == 3 * share(loss, "width")


def test_only_uruguays_departments_can_be_mapped():
    assert can_map(URUGUAY.codes)
    assert not can_map([*URUGUAY.codes, "AR-B"])


def test_gains_and_losses_are_classed_alike():
    assert class_breaks([-19, -12, -6, -2, 1, 11, 27], 1) == [-10, 0, 10, 20]
    values = {"UY-MO": -15, "UY-SA": -5, "UY-RO": 5, "UY-MA": 15, "UY-FS": math.nan}
    regions = {code: Region(code, value) for code, value in values.items()}
    markup = choropleth(regions, decimals=0, **WORDS)
    shades = {
        r.get("aria-label"): r.find(".//path").get("class") for r in of_class(markup, "region")
    }
    assert shades["UY-MO: −15"].startswith("loss")
    assert shades["UY-MA: 15"] > shades["UY-RO: 5"] > "shade"
    assert len(of_class(markup, "no-figure")) == 15 + 1


def test_a_count_between_modelled_figures_is_a_dot_on_a_dotted_line():
    line = Line("People", range(2000, 2005), [1, 2, 3, 4, 5], basis=[2, 2, 1, 2, 3])
    markup = line_chart([line], title="People", language="en")
    strokes = re.findall(r'<path class="stroke (\w+) c0" d="([^"]*)"', markup)
    assert [(kind, path.count(",")) for kind, path in strokes] == [
        ("dotted", 4),
        ("dashed", 2),
        ("points", 1),
    ]
    assert 'aria-label="2002 (adjusted): People 3"' in markup
