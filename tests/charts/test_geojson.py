import numpy as np
import pytest

from portal.charts import geojson
from portal.charts.choropleth import Region, choropleth
from portal.charts.outlines import Atlas
from tests.charts.maps import SIMULANDIA, box, collection, feature


def atlas(*properties):
    shapes = [feature(box(i, 0, i + 1, 1), **own) for i, own in enumerate(properties)]
    return Atlas(geojson.read(collection(*shapes)))


def test_north_is_up_and_the_180th_meridian_splits_nothing():
    north, south = geojson.read(SIMULANDIA)["shapes"]
    assert north["label"][1] < south["label"][1] and south["label"][0] < north["label"][0]
    assert north["room"] > 100 and south["path"].count("M") == 2


def test_metres_are_taken_as_they_are_and_a_speck_can_be_seen():
    land = feature(box(4e5, 6e6, 9e5, 6.2e6), name="Land")
    drawn = geojson.read(collection(land, feature(box(5e5, 6.1e6, 5.001e5, 6.1001e6), name="City")))
    assert drawn["size"] == [geojson.WIDTH, geojson.WIDE]
    assert [shape["room"] for shape in drawn["shapes"]] == [592, 5]


def test_a_detailed_map_stays_light():
    turn, chance = np.linspace(0, 2 * np.pi, 4000), np.random.default_rng(1)
    rings = []
    for place in range(16):
        radius = 0.4 + chance.normal(0, 0.01, turn.size)
        rings.append(np.c_[place % 4 + radius * np.cos(turn), place // 4 + radius * np.sin(turn)])
    drawn = geojson.read(collection(*(feature(r.tolist(), n=n) for n, r in enumerate(rings))))
    assert sum(len(shape["path"]) for shape in drawn["shapes"]) < 30_000


def test_shapes_are_matched_by_the_property_that_fits_best():
    names = {"1": "Ñuble", "2": "Los Ríos", "3": "Maule"}
    rows = [
        {"row": 1, "name": "LOS RIOS"},
        {"row": 2, "name": "Maule"},
        {"row": 3, "name": "Nuble"},
    ]
    assert atlas(*rows).match(names) == {0: "2", 1: "3", 2: "1"}
    assert atlas({"code": "03"}, {"code": "01"}).match(names) == {0: "3", 1: "1"}
    assert atlas({"row": 1, "code": 2}, {"row": 2, "code": 1}).match(names) == {}
    assert atlas({"name": "Maule"}, {"name": "Salto"}).of(names) is None


def test_a_territory_of_several_features_is_one_and_the_rest_have_no_figure():
    outlines = atlas({"c": "A"}, {"c": "B"}, {"c": "A"}, {"c": "lake"}).of({"A": "a", "B": "b"})
    regions = {"A": Region("<a>", 1), "B": Region("b", 2)}
    markup = choropleth(regions, title="", language="en", decimals=0, outlines=outlines)
    assert outlines["departments"]["A"]["path"].count("M") == 2
    assert markup.count('class="region"') == 2 and "No figure" in markup and "<a>" not in markup


@pytest.mark.parametrize(
    "data",
    [
        b"\xff\x81",
        b"[]",
        b'{"type": "Topology"}',
        b'{"features": [3]}',
        collection({"properties": {"a": 1}, "geometry": {"type": "Point", "coordinates": [1, 2]}}),
        collection(feature(box(0, 0, 1, 1))),
        collection(feature(box(0, 0, 0, 0), a=1)),
        collection(feature(box(0, 0, float("nan"), 1), a=1)),
        collection(feature(box(0, 0, '"/><script>', 1), a=1)),
    ],
)
def test_what_is_no_map_is_refused(data):
    with pytest.raises(geojson.BadMap):
        geojson.read(data)
