"""The two nearest-neighbour tests that allow for the edge of the region."""

from teachkit.engine.points.clark_evans import Donnelly, MonteCarlo
from teachkit.explain import explains
from teachkit.explain.colors import CHANCE, OBSERVED
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row, sqrt, with_unit
from teachkit.explain.permutation import p_step, too_few_to_tell
from teachkit.language import _, number, p_number


def too_few() -> str:
    return _("Too few simulations to tell: it takes 39 for a two-sided p to get down to 0.05.")


def simulated_p_step(r: MonteCarlo) -> Step:
    count = (
        _(
            "The count is how many of the B random patterns have a Dobs as short as ours, or shorter. It is "
            "doubled, since a long Dobs would have counted too."
        )
        if r.tail == "less"
        else _(
            "The count is how many of the B random patterns have a Dobs as long as ours, or longer. It is "
            "doubled, since a short Dobs would have counted too."
        )
    )
    return Step(_("Monte Carlo test (two-sided, seed {seed})", seed=str(r.seed)), p_step(r).formula, count)


def _conclusion(r: Donnelly | MonteCarlo) -> str:
    if isinstance(r, MonteCarlo) and too_few_to_tell(r):
        return too_few()
    if r.p_value > SIGNIFICANCE:
        return _("Allowing for the edge, there is no evidence against randomness (p {p:p}).", p=r.p_value)
    if r.index < 1:
        return _("Allowing for the edge, the pattern is clustered (p {p:p}).", p=r.p_value)
    return _("Allowing for the edge, the pattern is dispersed (p {p:p}).", p=r.p_value)


def _index(r: Donnelly | MonteCarlo, d_obs: float) -> Step:
    ratio = frac(lit(d_obs, OBSERVED), lit(r.d_expected, CHANCE))
    return Step(_("Index, allowing for the edge"), eq("IV", ratio, number(r.index, 4)))


@explains(Donnelly)
def explain_donnelly(r: Donnelly) -> Explanation:
    allowance = row("(", 0.0514, " + ", frac(0.0412, sqrt("N")), ") ", frac(_("perimeter"), "N"))
    z = eq("z", frac(row(r.d_obs, " − ", r.d_expected), r.se), number(r.z, 2))
    steps = {
        "donnelly_expected": Step(
            _("Donnelly's expected distance"),
            eq(row("Dale + ", allowance), lit(with_unit(r.d_expected, r.unit), CHANCE)),
        ),
        "donnelly_index": _index(r, r.d_obs),
        "donnelly_z": Step(_("Donnelly's test (two-sided)"), apart(z, f"p {p_number(r.p_value)}")),
    }
    caveat = _(
        "Donnelly's formula fails in a strip narrower than the gaps between the points: for 25 random points "
        "in a 100 × 1 strip, about 80% of its verdicts are false alarms. A simulation holds in any region."
    )
    return Explanation(_("Nearest-neighbour index with Donnelly's correction"), steps, _conclusion(r), caveat)


@explains(MonteCarlo)
def explain_monte_carlo(r: MonteCarlo) -> Explanation:
    title = _("Nearest-neighbour test by simulation")
    if not len(r.simulated):
        return Explanation(title, conclusion=_conclusion(r))
    steps = {
        "simulated_expected": Step(
            _("Mean Dobs of random patterns in this region"), lit(with_unit(r.d_expected, r.unit), CHANCE)
        ),
        "simulated_index": _index(r, r.statistic),
        "simulated_p": simulated_p_step(r),
    }
    return Explanation(title, steps, _conclusion(r))
