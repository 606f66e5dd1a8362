"""The settings of the factorization and of the rank rules, in the user's words."""

from collections.abc import Callable

from ...analysis.factorization.rank_rules import RULE_NAMES
from .form import Group, Lookup, Option, RecipeSetting, tr


def _under(*rules: str) -> Callable[[Lookup], bool]:
    return lambda get: get("rank.rule") in rules


def _rank_settings() -> list[RecipeSetting]:
    sentences = {
        "fixed": tr("The same number for everyone."),
        "overall": tr("The fewest synergies whose overall fit reaches the threshold."),
        "overall_and_muscles": tr(
            "The fewest whose variance accounted for (VAF) is high enough overall and in every muscle."
        ),
        "overall_and_cycles": tr(
            "The fewest whose variance accounted for (VAF) is high enough overall and in every cycle."
        ),
        "mean_cycle_vaf": tr(
            "The fewest whose variance accounted for (VAF), averaged over cycles, is high enough."
        ),
        "median_muscle_r2": tr("The fewest at which the median muscle’s R² is above the threshold."),
        "gain": tr("Stops when one more synergy would add little to the fit."),
        "line_fit": tr("The point from which the R² curve has become a straight line."),
        "chance": tr("Stops when one more adds clearly less than it does in shuffled EMG."),
        "bootstrap": tr(
            "The fewest whose 95 % interval of R², over resampled cycles, reaches the threshold."
        ),
    }
    rules: dict[str, Option] = {rule: (tr(name), sentences[rule]) for rule, name in RULE_NAMES.items()}
    with_threshold = _under(
        "overall",
        "overall_and_muscles",
        "overall_and_cycles",
        "mean_cycle_vaf",
        "median_muscle_r2",
        "bootstrap",
    )
    return [
        RecipeSetting(
            "rank.rule",
            tr("Rule"),
            tr(
                "How the number of synergies is chosen. Any result can be "
                "switched to another number afterwards."
            ),
            rules,
            explained=True,
        ),
        RecipeSetting(
            "rank.fixed", tr("Synergies"), tr("No more than there are muscles."), when=_under("fixed")
        ),
        RecipeSetting(
            "rank.measure",
            tr("Measure"),
            tr("R² is lower than VAF for the same fit, so a threshold does not carry over."),
            {
                "vaf": (tr("VAF"), tr("Variance accounted for, about zero.")),
                "r2": (tr("R²"), tr("Variance accounted for, about the mean.")),
            },
            when=_under("overall", "gain"),
        ),
        RecipeSetting(
            "rank.overall",
            tr("Threshold"),
            tr("The fit that is enough. For R², 90 % is 0.9."),
            percent=True,
            when=with_threshold,
        ),
        RecipeSetting(
            "rank.each_muscle",
            tr("In each muscle"),
            tr("The VAF that the worst muscle must reach."),
            percent=True,
            when=_under("overall_and_muscles"),
        ),
        RecipeSetting(
            "rank.each_cycle",
            tr("In each cycle"),
            tr("The VAF that the worst cycle must reach."),
            percent=True,
            when=_under("overall_and_cycles"),
        ),
        RecipeSetting(
            "rank.lowest_muscle_r2",
            tr("Mention muscles below"),
            tr("The worst muscle’s R² is reported against this. It does not change the number."),
            percent=True,
            when=_under("median_muscle_r2"),
        ),
        RecipeSetting(
            "rank.gain",
            tr("Gain below"),
            tr("The least that one more synergy must add."),
            percent=True,
            when=_under("gain"),
        ),
        RecipeSetting(
            "rank.line_residual",
            tr("Residual at most"),
            tr("The mean squared distance from the line that still counts as straight."),
            step=1e-5,
            when=_under("line_fit"),
        ),
        RecipeSetting(
            "rank.chance_slope",
            tr("Of the chance gain"),
            tr("One more synergy must add at least this share of what it adds with each muscle shuffled."),
            percent=True,
            step=5,
            when=_under("chance"),
        ),
        RecipeSetting(
            "rank.resamples",
            tr("Resamples"),
            tr("How many times the cycles are drawn again."),
            step=100,
            when=_under("bootstrap"),
        ),
        RecipeSetting(
            "factorization.highest_rank",
            tr("Try up to"),
            tr("The most synergies that are fitted. 0 chooses from the number of muscles."),
            zero=tr("Automatic"),
        ),
    ]


def synergy_groups() -> list[Group]:
    fitting = [
        RecipeSetting(
            "factorization.structure",
            tr("Weights"),
            tr("Whether the muscles’ weights may differ from cycle to cycle."),
            {
                "constant": (tr("Constant"), tr("One set of weights for all cycles, laid end to end.")),
                "varying": (
                    tr("Varying by cycle"),
                    tr("Each cycle is fitted alone, then the synergies are matched."),
                ),
                "mean_cycle": (
                    tr("Of the mean cycle"),
                    tr("The cycles are averaged first, which flatters the fit."),
                ),
            },
            explained=True,
        ),
        RecipeSetting(
            "factorization.match_on",
            tr("Match cycles by"),
            tr("What decides that two cycles’ synergies are the same one."),
            {
                "weights": (tr("Weights"), tr("They use the same muscles.")),
                "activations": (tr("Activations"), tr("They are active at the same time.")),
            },
            when=lambda get: get("factorization.structure") == "varying",
        ),
        RecipeSetting(
            "factorization.pool_trials",
            tr("Pool the trials of a condition"),
            tr("Unticked, every trial gets a result of its own."),
        ),
        RecipeSetting(
            "factorization.algorithm",
            tr("Solver"),
            tr("How the non-negative matrix factorization is computed."),
            {
                "hals": (tr("Fast least squares"), tr("Hierarchical alternating least squares (HALS).")),
                "multiplicative": (
                    tr("Multiplicative updates"),
                    tr("Much slower. For reproducing papers that used them."),
                ),
            },
        ),
        RecipeSetting(
            "factorization.restarts",
            tr("Restarts"),
            tr("Random starting points, of which the best fit is kept."),
        ),
        RecipeSetting("factorization.seed", tr("Seed"), tr("The same seed gives the same result.")),
    ]
    return [Group(tr("Number of synergies"), _rank_settings()), Group(tr("Fitting"), fitting)]
