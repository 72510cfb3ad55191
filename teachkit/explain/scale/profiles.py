"""Means and medians by row and column, read aloud."""

from statistics import NormalDist

import numpy as np

from teachkit.engine.scale.profiles import Profile, ProfilesResult
from teachkit.explain import explains
from teachkit.explain.colors import BLUE, RED
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row
from teachkit.explain.permutation import no_verdict, p_text, significant
from teachkit.language import _, number, percent

MEAN, MEDIAN = RED, BLUE

# The least that is worth a remark, however many areas there are.
_TREND_SHARE, _GAP_OVER_SD = 0.1, 0.2


def strip_step(r: ProfilesResult, by_row: bool, strip: int, *, brief: bool = False) -> Step:
    """Return the mean and median of one row or column."""
    profile = r.rows if by_row else r.columns
    label = _("Row {k}", k=strip + 1) if by_row else _("Column {k}", k=strip + 1)
    count, mean, median = int(profile.count[strip]), profile.mean[strip], profile.median[strip]
    if not count:
        return Step(label, eq("n", 0), _("No centroid falls in this strip."))
    worked = [] if brief else [frac(mean * count, count)]
    return Step(
        label,
        apart(eq(_("mean"), *worked, lit(mean, MEAN)), eq(_("median"), lit(median, MEDIAN))),
        _("The mean is far from the median: a few extreme values pull it away.")
        if _skewed(r, profile)[strip]
        else _("The mean shares out the strip's total equally; the median is its middle value."),
    )


def _skewed(r: ProfilesResult, profile: Profile) -> np.ndarray:
    """In normal data, mean − median has a standard deviation of about 0.76 σ / √n. Every strip is a try."""
    strips = np.count_nonzero(r.rows.count) + np.count_nonzero(r.columns.count)
    limit = NormalDist().inv_cdf(1 - SIGNIFICANCE / 2 / strips)
    gap = np.abs(profile.mean - profile.median)
    chance = 0.76 * r.sd / np.sqrt(np.maximum(profile.count, 1))
    return (gap > _GAP_OVER_SD * profile.sd) & (gap > limit * chance) & (gap > 1e-12 * abs(r.mean))


def _drifts(r: ProfilesResult) -> tuple[bool, ...]:
    """Tell whether the mean changes between the rows, and between the columns."""
    return tuple(
        r.p_overall <= SIGNIFICANCE and significant(test) and test.statistic > _TREND_SHARE
        for test in r.tests
    )


def _summary(label: str, profile: Profile) -> Step:
    means = [number(mean) for mean in profile.mean]
    shown = means if len(means) <= 12 else [*means[:5], "…", *means[-5:]]
    return Step(label, row(*shown, between="; "))


@explains(ProfilesResult)
def explain_profiles(r: ProfilesResult) -> Explanation:
    shares = [
        _(
            "{name}: {share} (by chance, {chance})",
            name=name,
            share=percent(one.explained, 0),
            chance=percent(one.explained_by_chance, 0),
        )
        for name, one in ((_("rows"), r.rows), (_("columns"), r.columns))
    ]
    steps = {
        "whole": Step(
            _("Whole map"),
            apart(eq(_("mean"), lit(r.mean, MEAN)), eq(_("median"), lit(r.median, MEDIAN))),
            _(
                "Each area stands at its centroid. If the map is stationary, every strip will look like the "
                "whole."
            ),
        ),
        "rows": _summary(_("Means, north to south"), r.rows),
        "columns": _summary(_("Means, west to east"), r.columns),
        "explained": Step(_("Variation between strips"), apart(*shares)),
    }
    if r.tests[0].permutations:
        steps["overall"] = Step(_("Against shuffled maps"), eq("p", p_text(r.p_overall)))
    trends: dict[tuple[bool, ...], str] = {
        (True, True): _("The mean changes both from north to south and from west to east."),
        (True, False): _("The mean changes from north to south."),
        (False, True): _("The mean changes from west to east."),
        (False, False): _("No clear trend shows from one strip to the next."),
    }
    conclusion = no_verdict(r.tests[0]) or trends[_drifts(r)]
    if _skewed(r, r.rows).any() or _skewed(r, r.columns).any():
        conclusion += " " + _("In some strips, extreme values pull the mean away from the median.")
    return Explanation(
        _("Means and medians by row and column"),
        steps,
        conclusion,
        _("Strips with few areas swing widely, and the shuffles cannot tell a trend from large patches."),
    )
