"""Names for the kinds of argument that many methods take, for their signatures."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]
Booleans: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = "ArrayLike | pd.Series | Mapping[Hashable, float]"
"""One number for each area or place: in their order, or in a Series or dict that is matched by id."""
Layer: TypeAlias = "gpd.GeoDataFrame | gpd.GeoSeries"
FilePath: TypeAlias = str | os.PathLike[str]
Alternative: TypeAlias = Literal["folded", "two-sided", "greater", "less"]
Missing: TypeAlias = Literal["raise", "drop"]
