"""The variable under study: a column, a ratio of two or a density, with the code that makes it."""

from typing import Any, NamedTuple

import numpy as np

from teachkit.apps.explorer.calls import literal
from teachkit.engine.inputs.checks import float_array, one_of

AREA = "area"
_EQUAL_AREA = "EPSG:6933"


class Variable(NamedTuple):
    name: Any
    values: np.ndarray
    code: str
    """What makes it, unless it is a column already."""


def derive(areas: Any, column: Any, per: Any, times: float) -> Variable:
    """Return the name, the values and the code of ``times × column / per``. Dividing by 0 gives no value."""
    top = float_array(str(column), areas[column])
    if per == AREA and AREA not in areas and "area_km2" not in areas:
        if areas.crs is None:
            bottom, code, name = areas.area.to_numpy(), "areas.area", "area"
        else:
            bottom = areas.to_crs(_EQUAL_AREA).area.to_numpy() / 1e6
            code, name = f'(areas.to_crs("{_EQUAL_AREA}").area / 1e6)', "km²"
    else:
        per = "area_km2" if per == AREA and AREA not in areas else one_of("per", per, list(areas.columns))
        bottom, code = float_array(str(per), areas[per]), f"areas[{literal(per)}]"
        name = "km²" if per == "area_km2" else str(per)
    if (bottom == 0).any():
        bottom, code = np.where(bottom == 0, np.nan, bottom), f'{code}.replace(0, float("nan"))'
    scaled = "" if times == 1 else f"{times!r} * "
    return Variable(
        f"{column} / {name}" + ("" if times == 1 else f" × {times:,}".replace(",", " ")),
        times * top / bottom,
        f"{scaled}areas[{literal(column)}] / {code}",
    )
