"""Made-up GeoJSON."""

import json


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(*rings, **properties):
    geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


SIMULANDIA = collection(
    feature([[171, -38], [173, -34], [178, -37], [176, -41]], iso="XX-N", pais="Simulandia"),
    feature(
        [[166, -46], [172, -40], [175, -42], [170, -47]],
        box(-177, -44, -176, -43),
        iso="XX-S",
        pais="Simulandia",
    ),
)
