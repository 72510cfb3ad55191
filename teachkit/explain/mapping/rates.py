"""Counts against rates, worked out."""

import numpy as np

from teachkit.engine.mapping.rates import CrudeRatesResult
from teachkit.explain import explains
from teachkit.explain.colors import FOCUS
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, Piece, eq, frac, lit, row
from teachkit.language import _, number

_LEADERS = 3


def _division(r: CrudeRatesResult, cases: float, population: float) -> Formula:
    return row(frac(cases, population), "" if r.times == 1 else f" × {number(r.times)}")


def rate_formula(r: CrudeRatesResult, area: int) -> Formula:
    numbers = _division(r, r.cases[area], r.population[area])
    return row(lit(r.names[area], FOCUS), ": ", eq(_("rate"), numbers, r.rates[area]))


def leaders(r: CrudeRatesResult) -> list[int]:
    """Return the rows of the few highest counts, and then of the few highest rates."""
    tops = [np.argsort(ranks, kind="stable")[: min(_LEADERS, r.n)] for ranks in (r.count_ranks, r.rate_ranks)]
    return list(dict.fromkeys(np.concatenate(tops).tolist()))


@explains(CrudeRatesResult)
def explain_crude_rates(r: CrudeRatesResult) -> Explanation:
    most, highest, used = leaders(r)[0], int(np.nanargmax(r.rates)), ~np.isnan(r.rates)
    overall = eq(_("rate"), _division(r, r.cases[used].sum(), r.population[used].sum()), r.overall)
    lines: list[list[Piece]] = [["", _("Raw count"), _("Denominator"), _("Rate")]]
    lines += [[r.names[i], r.cases[i], r.population[i], r.rates[i]] for i in leaders(r)]
    return Explanation(
        _("Counts and rates"),
        {
            "rate": Step(_("The highest count"), rate_formula(r, most)),
            "overall": Step(_("All the areas"), overall),
        },
        _("{name} has both the highest count and the highest rate.", name=r.names[most])
        if r.rate_ranks[most] == 1
        else _(
            "{name} has the highest count, but by rate it is number {rank} of {n}. The highest rate is that "
            "of {other}.",
            name=r.names[most],
            rank=int(r.rate_ranks[most]),
            n=r.n,
            other=r.names[highest],
        ),
        _("A rate from a small denominator is unsteady: a case more or less moves it a long way."),
        lines,
    )
