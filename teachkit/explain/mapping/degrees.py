"""The length of a degree, worked out."""

import numpy as np

from teachkit.engine.mapping.degrees import EARTH_RADIUS, DegreeLengthsResult
from teachkit.explain import explains
from teachkit.explain.colors import FOCUS
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, eq, frac, lit, row
from teachkit.language import _, number

_MOST_WORKED = 6


def _km(length: float) -> str:
    return f"{number(length, 1)} km"


def longitude_formula(r: DegreeLengthsResult, place: int) -> Formula:
    numbers = f"{number(r.north_south, 1)} × cos({number(r.latitudes[place])}°)"
    return eq(_("1° of longitude"), numbers, lit(_km(r.east_west[place]), FOCUS))


@explains(DegreeLengthsResult)
def explain_degree_lengths(r: DegreeLengthsResult) -> Explanation:
    longest, shortest = int(r.east_west.argmax()), int(r.east_west.argmin())
    around = eq(_("1° of latitude"), frac(row("2π × ", EARTH_RADIUS), 360), _km(r.north_south))
    places = range(len(r.names)) if len(r.names) <= _MOST_WORKED else np.unique([longest, shortest])
    steps = {"latitude": Step(_("Everywhere"), around)}
    steps |= {f"place {place}": Step(r.names[place], longitude_formula(r, place)) for place in places}
    most, least, degree = _km(r.east_west[longest]), _km(r.east_west[shortest]), _km(r.north_south)
    return Explanation(
        _("The length of a degree"),
        steps,
        _("Here a degree of longitude is {most}, and one of latitude is {degree}.", most=most, degree=degree)
        if most == least
        else _(
            "Here a degree of longitude runs from {most} down to {least}, while one of latitude is always "
            "{degree}.",
            most=most,
            least=least,
            degree=degree,
        ),
        _("Project a map before you measure on it. Even then, no flat map keeps both areas and shapes true."),
    )
