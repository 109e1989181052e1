"""Towns' outlines and figures, for a GIS."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from suikei.model.boundaries import Outlines
from suikei.model.population import Floats

_DECIMALS = 6


def geojson_bytes(outlines: Outlines, properties: Sequence[Mapping[str, object]]) -> bytes:
    """RFC 7946, a feature for each town. A town without an outline has a null geometry."""

    def ring(points: Floats, outer: bool) -> Any:
        east, north = (points - points[0]).T
        anticlockwise = east[:-1] @ north[1:] > east[1:] @ north[:-1]
        return np.round(points if anticlockwise == outer else points[::-1], _DECIMALS).tolist()

    def feature(row: int, values: Mapping[str, object]) -> str:
        polygons = [[ring(r, not n) for n, r in enumerate(p)] for p in outlines.get(row, ())]
        geometry = {"type": "MultiPolygon", "coordinates": polygons} if polygons else None
        whole = {"type": "Feature", "properties": values, "geometry": geometry}
        return json.dumps(whole, ensure_ascii=False, allow_nan=False, separators=(",", ":"))

    features = ",\n".join(feature(*item) for item in enumerate(properties))
    return f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n'.encode()
