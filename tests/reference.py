"""Independent values from spatstat and spdep, and the inputs that they were computed on."""

import json
from functools import cache
from pathlib import Path

import geopandas as gpd
import pytest

import teachkit as tk

EXPECTED = Path(__file__).parent / "expected"
SHARED = Path(__file__).parents[2] / "shared"
POINTS = json.loads((EXPECTED / "points.json").read_text(encoding="utf-8"))
AREAS = json.loads((EXPECTED / "areas.json").read_text(encoding="utf-8"))


def shared_file(key):
    """Return the path of a file that may not be redistributed, or skip the test."""
    if not (SHARED / key).exists():
        pytest.skip(f"{key} may not be redistributed, and there is no shared folder beside the checkout")
    return SHARED / key


@cache
def layer(key):
    """Return the input named by a key of POINTS or AREAS. Do not change it."""
    if key.startswith("data/bundle/"):
        return tk.datasets.load(Path(key).stem)
    path = EXPECTED / Path(key).name if key.startswith("expected/") else shared_file(key)
    features = json.loads(path.read_text(encoding="utf-8"))
    return gpd.GeoDataFrame.from_features(features, crs=None if key in POINTS else "EPSG:4326")


def pattern(key):
    shapes = layer(key).geometry
    return tk.Pattern(shapes.iloc[1:], shapes.iloc[0])
