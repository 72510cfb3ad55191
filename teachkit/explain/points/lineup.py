"""A vote on a lineup, as a test."""

from teachkit.engine.points.lineup import PICTURES, LineupResult
from teachkit.explain import explains
from teachkit.explain.colors import CHANCE, FOCUS, OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import apart, bold, eq, frac, lit, row
from teachkit.language import _, number


def index_name(r: LineupResult) -> str:
    return "IV" if r.kind == "points" else "I"


def _conclusion(r: LineupResult) -> str:
    if not any(r.votes):
        return _(
            "The real picture is number {real}. If you had picked it, p would be 1/20 = 0.05.", real=r.real
        )
    if r.vote_rank == 1:
        return _(
            "Found: the real picture is number {real}. Were it random like the rest, it would win the vote "
            "only 1 "
            "time in 20.",
            real=r.real,
        )
    return _(
        "Not singled out: the real picture is number {real}, so this vote gives no evidence against chance.",
        real=r.real,
    )


@explains(LineupResult)
def explain_lineup(r: LineupResult) -> Explanation:
    chance = eq(_("chance of a lucky guess"), frac(1, PICTURES), bold(number(1 / PICTURES, 2)))
    vote = eq(
        "p",
        frac(_("place of the real picture in the vote"), _("pictures")),
        frac(lit(r.vote_rank, FOCUS), PICTURES),
        bold(number(r.vote_p_value, 2)),
    )
    doubled = row("2 · ", frac(row(r.count, " + 1"), row(lit(r.permutations, CHANCE), " + 1")))
    capped = 2 * (r.count + 1) > r.permutations + 1
    by_index = apart(
        eq(index_name(r), lit(number(r.statistic, 2), OBSERVED)),
        row(eq("p", doubled), " → " if capped else " = ", bold(number(r.p_two_sided, 2))),
    )
    steps = {
        "vote": Step(_("The vote"), vote if any(r.votes) else chance),
        "index": Step(
            _("The index (two-sided)"),
            by_index,
            _(
                "An index can vote too: {count} of the 19 decoys went as far as the real picture. This is a "
                "Monte Carlo test. Its p is doubled, since the opposite extreme would have counted too.",
                count=r.count,
            ),
        ),
    }
    return Explanation(
        _("Lineup"),
        steps,
        _conclusion(r),
        _(
            "Only a first look counts. All voters see the same decoys, so more votes cannot push p below "
            "1/20."
        ),
    )
