"""An office's GeoJSON as outlines light enough for a page."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from projections.text import Text

Ring = np.ndarray
Polygon = list[Ring]

WIDTH, TALL, WIDE = 600, 674, 440
"""The two heights are those of `.map` in the pages' styles."""
_HEADROOM = 50
"""For the name and figure of the territory under the pointer."""
_MOST_SHAPES = 3000
_MOST_POINTS = 5000
_LONGEST_LABEL = 100
_NOT_GEOJSON = Text(
    "This is not a GeoJSON FeatureCollection of polygons. Export the layer as GeoJSON, with one "
    "feature for each territory."
)


class BadMap(ValueError):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def read(data: bytes) -> dict[str, Any]:
    """A `size`, and `shapes` with their `properties`, `path`, `label` and the `room` for it."""
    try:
        found = [(_properties(one), list(_polygons(one["geometry"]))) for one in _features(data)]
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise BadMap(_NOT_GEOJSON) from None
    found = [(properties, polygons) for properties, polygons in found if polygons]
    if not found:
        raise BadMap(_NOT_GEOJSON)
    if len(found) > _MOST_SHAPES:
        text = Text("A map can have up to {most} features.")
        raise BadMap(text.format(most=_MOST_SHAPES))
    if not any(properties for properties, _ in found):
        raise BadMap(Text("No feature has a property with its territory's code or name."))
    height = _fit([ring for _, polygons in found for polygon in polygons for ring in polygon])
    drawn = [polygons for _, polygons in found]
    for tolerance in (0.6, 1.0, 1.6, 2.5, 4.0):
        drawn = [_simplified(polygons, tolerance) for polygons in drawn]
        if sum(len(ring) for own in drawn for polygon in own for ring in polygon) <= _MOST_POINTS:
            break
    shapes = [
        {"properties": properties, "path": _path(polygons), **_label(polygons)}
        for (properties, _), polygons in zip(found, drawn, strict=True)
    ]
    return {"size": [WIDTH, height], "shapes": shapes}


def _features(data: bytes) -> list[Any]:
    try:
        return json.loads(data)["features"]
    except UnicodeDecodeError:
        return json.loads(data.decode("cp1252"))["features"]


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    given = {"(id)": feature.get("id")} | (feature.get("properties") or {})
    return {
        key: str(int(value) if isinstance(value, float) else value)
        for key, value in given.items()
        if (isinstance(value, str | int) and 0 < len(str(value)) <= _LONGEST_LABEL)
        or (isinstance(value, float) and value.is_integer())
    }


def _polygons(geometry: dict[str, Any] | None) -> Iterator[Polygon]:
    if not geometry:
        return
    for part in geometry.get("geometries", ()):
        yield from _polygons(part)
    kind, given = geometry["type"], geometry.get("coordinates") or []
    for polygon in [given] if kind == "Polygon" else given if kind == "MultiPolygon" else ():
        rings = [np.array(ring, float)[:, :2] for ring in polygon or () if len(ring) >= 3]
        if not all(ring.shape[1] == 2 and (abs(ring) < 1e9).all() for ring in rings):
            raise ValueError("not coordinates")
        if rings:
            yield rings


def _fit(rings: list[Ring]) -> int:
    """Project them onto the page, in place. Returns its height."""
    points = np.concatenate(rings)
    stretch = 1.0
    # Larger numbers are metres, of a map that is projected already.
    if (abs(points) <= (360, 90)).all():
        stretch = math.cos(math.radians((points[:, 1].min() + points[:, 1].max()) / 2))
        if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1:  # Across the 180th meridian.
            for ring in (*rings, points):
                ring[:, 0] %= 360
    low, high = points.min(axis=0), points.max(axis=0)
    across, down = (high - low) * (stretch, 1)
    if min(across, down) < 1e-9:
        raise BadMap(_NOT_GEOJSON)
    height = WIDE if down / across < 0.75 else TALL
    scale = min((WIDTH - 8) / across, (height - _HEADROOM - 4) / down)
    centre = (WIDTH / 2, (height + _HEADROOM - 4) / 2)
    for ring in rings:
        ring[:] = (ring - (low + high) / 2) * (stretch * scale, -scale) + centre
    return height


def _area(ring: Ring) -> float:
    (x, y), (next_x, next_y) = ring.T, np.roll(ring, -1, axis=0).T
    return float(x @ next_y - y @ next_x) / 2


def _simplified(polygons: list[Polygon], tolerance: float) -> list[Polygon]:
    """Without specks. A territory that is all speck becomes a dot, so that it can be pointed at."""
    visible = []
    for polygon in polygons:
        rings = [_thinned(ring, tolerance) for ring in polygon]
        seen = [len(ring) > 2 and abs(_area(ring)) > 4 * tolerance**2 for ring in rings]
        if seen[0]:
            visible.append([ring for ring, is_seen in zip(rings, seen, strict=True) if is_seen])
    if visible:
        return visible
    largest = max((polygon[0] for polygon in polygons), key=lambda ring: abs(_area(ring)))
    return [[largest.mean(axis=0).round() + np.array([(0, -3), (3, 0), (0, 3), (-3, 0)])]]


def _thinned(ring: Ring, tolerance: float) -> Ring:
    """On whole pixels, by Douglas and Peucker's rule."""
    ring = np.vstack([ring, ring[:1]]).round()
    ring = ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]
    keep, spans = [0], [(0, len(ring) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        (dx, dy), (x, y) = ring[last] - ring[first], (ring[first + 1 : last] - ring[first]).T
        away = abs(x * dy - y * dx) / math.hypot(dx, dy) if dx or dy else np.hypot(x, y)
        if away.max() > tolerance:
            keep.append(farthest := first + 1 + int(away.argmax()))
            spans += [(first, farthest), (farthest, last)]
    return ring[sorted(keep)]


def _path(polygons: list[Polygon]) -> str:
    parts = []
    for polygon in polygons:
        for place, ring in enumerate(polygon):
            # A hole runs against its outline, whichever way the file had it.
            points = (ring if (_area(ring) > 0) == (place == 0) else ring[::-1]).astype(int)
            steps = " ".join(map(str, np.diff(points, axis=0).ravel())).replace(" -", "-")
            parts.append(f"M{points[0, 0]} {points[0, 1]}l{steps}z")
    return "".join(parts)


def _label(polygons: list[Polygon]) -> dict[str, Any]:
    """The middle of the widest stretch of land near the middle latitude of the largest part."""
    rings = max(polygons, key=lambda polygon: abs(_area(polygon[0])))
    starts = np.concatenate(rings)
    ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    top, bottom = starts[:, 1].min(), starts[:, 1].max()
    stretches = []
    for share in (0.3, 0.4, 0.5, 0.6, 0.7):
        y = math.floor(top + share * (bottom - top)) + 0.5
        crosses = (starts[:, 1] < y) != (ends[:, 1] < y)
        (x0, y0), (x1, y1) = starts[crosses].T, ends[crosses].T
        for left, right in np.sort(x0 + (y - y0) * (x1 - x0) / (y1 - y0)).reshape(-1, 2):
            room = right - left
            stretches.append((room * (1 - abs(share - 0.5)), room, (left + right) / 2, y))
    _, room, x, y = max(stretches)
    return {"label": [round(x), round(y)], "room": round(room)}
