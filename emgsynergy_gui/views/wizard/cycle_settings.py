"""The settings that cut envelopes into cycles and scale them, in the user's words."""

from collections.abc import Callable

from .form import Group, Lookup, RecipeSetting, tr


def cycle_groups() -> list[Group]:
    def timed(timing: str) -> Callable[[Lookup], bool]:
        return lambda get: get("cycles.timing") == timing

    time = [
        RecipeSetting(
            "cycles.timing",
            tr("Normalise time"),
            tr("How cycles of different durations are lined up."),
            {
                "whole": (tr("Whole cycle"), tr("Every cycle is stretched to the same number of points.")),
                "phases": (
                    tr("By phase"),
                    tr("Stance and swing are stretched separately, so foot-off lines up."),
                ),
                "natural": (
                    tr("No, natural length"),
                    tr("Longer cycles have more points, and so count for more."),
                ),
            },
            explained=True,
        ),
        RecipeSetting(
            "cycles.points",
            tr("Points a cycle"),
            tr("101 gives one point for each per cent."),
            when=timed("whole"),
        ),
        RecipeSetting(
            "cycles.stance_points",
            tr("Points of stance"),
            tr("From foot strike to foot-off."),
            when=timed("phases"),
        ),
        RecipeSetting(
            "cycles.swing_points",
            tr("Points of swing"),
            tr("From foot-off to the next foot strike."),
            when=timed("phases"),
        ),
        RecipeSetting(
            "filters.emg_delay_ms",
            tr("EMG delay"),
            tr(
                "How late a wireless system delivers the EMG, from its manual. Leave 0 if the "
                "lab’s software has already corrected it."
            ),
            unit="ms",
        ),
    ]
    used = [
        RecipeSetting(
            "cycles.drop_first",
            tr("Drop the first"),
            tr("Cycles left out at the start of each trial."),
            zero=tr("None"),
        ),
        RecipeSetting(
            "cycles.at_most",
            tr("Use at most"),
            tr("Clean cycles taken from the start of each trial. 0 takes all."),
            zero=tr("All"),
        ),
        RecipeSetting(
            "cycles.outlier_sd",
            tr("Outliers beyond"),
            tr(
                "Leaves out cycles whose duration or peak force is this many standard deviations from the "
                "mean. Needs ten cycles in a trial. 0 is off."
            ),
            unit=tr("SD"),
            zero=tr("Off"),
            step=0.5,
        ),
        RecipeSetting(
            "cycles.knock_factor",
            tr("Knocks above"),
            tr(
                "Leaves out a stride in which two or more muscles peak this many times higher than in the "
                "other strides, as when the sensors are knocked. 0 is off."
            ),
            unit=tr("× the usual peak"),
            zero=tr("Off"),
            step=2.5,
        ),
        RecipeSetting(
            "filters.longest_gap_ms",
            tr("Bridge gaps up to"),
            tr("Missing samples are bridged. A cycle with a longer gap is left out."),
            unit="ms",
            step=5,
        ),
    ]
    events = [
        RecipeSetting(
            "events.plate_threshold_n",
            tr("Contact force"),
            tr("The vertical force that counts as contact with a force plate."),
            unit="N",
            step=5,
            when=lambda get: not get("events.plate_threshold_body_weight"),
        ),
        RecipeSetting(
            "events.plate_threshold_body_weight",
            tr("By body weight"),
            tr("A share of body weight in place of newtons. 0 is off."),
            percent=True,
            zero=tr("Off"),
        ),
        RecipeSetting(
            "events.plate_low_pass_hz",
            tr("Force low-pass"),
            tr("Smooths the force before contact is found. 0 is off."),
            unit="Hz",
            zero=tr("Off"),
            step=5,
        ),
        RecipeSetting(
            "events.velocity_share",
            tr("Movement speed"),
            tr("A movement lasts while its speed is above this share of its own peak."),
            percent=True,
            unit=tr("of its peak"),
        ),
    ]
    tonic = [
        RecipeSetting(
            "amplitude.remove_tonic",
            tr("Remove tonic activity"),
            tr(
                "Subtracts what holds the limb: a straight line from the level before each movement to the "
                "level after it. Needs a rest between movements."
            ),
        ),
        RecipeSetting(
            "amplitude.tonic_window_ms",
            tr("Level at rest over"),
            tr("The stretch of each rest that is averaged."),
            unit="ms",
            step=50,
            when=lambda get: get("amplitude.remove_tonic"),
        ),
        RecipeSetting(
            "amplitude.tonic_gap_ms",
            tr("Away from the movement"),
            tr("Muscles fire before the limb moves, so the rest is measured this far from it."),
            unit="ms",
            step=50,
            when=lambda get: get("amplitude.remove_tonic"),
        ),
    ]
    return [
        Group(tr("Time"), time),
        Group(tr("Cycles to use"), used),
        Group(tr("Reaching"), tonic),
        Group(tr("Events detected from force or speed"), events),
    ]


def amplitude_groups() -> list[Group]:
    def by(*methods: str) -> Callable[[Lookup], bool]:
        return lambda get: get("amplitude.method") in methods

    emg = [
        RecipeSetting(
            "amplitude.method",
            tr("Scale by"),
            tr("Each muscle is scaled on its own, so that its electrode does not decide its weight."),
            {
                "max_over": (
                    tr("Maximum"),
                    tr("Each muscle’s highest value in any cycle becomes 1 (MaxOver)."),
                ),
                "unit_over": (
                    tr("Standard deviation"),
                    tr("Every muscle gets the same variance over all its cycles (UnitOver)."),
                ),
                "max_per": (
                    tr("Maximum of each cycle"),
                    tr("Every cycle peaks at 1, so differences in size between cycles are lost (MaxPer)."),
                ),
                "unit_per": (
                    tr("SD of each cycle"),
                    tr("Every cycle gets a standard deviation of 1 (UnitPer)."),
                ),
                "mag_per": (
                    tr("Magnitude of each cycle"),
                    tr("Every cycle is divided by the root of its sum of squares (MagPer)."),
                ),
                "range": (
                    tr("Minimum to maximum"),
                    tr("The lowest value becomes 0 and the highest 1."),
                ),
                "moving_mean_max": (
                    tr("Peak of a moving mean"),
                    tr("The highest moving mean of the rectified signal becomes 1."),
                ),
                "reference": (
                    tr("Reference recording"),
                    tr(
                        "Each muscle’s maximum in the reference trials, such as a maximal "
                        "voluntary contraction (MVC), becomes 1."
                    ),
                ),
                "none": (tr("Nothing"), tr("Muscles with large signals will dominate the synergies.")),
            },
            explained=True,
            listed=True,
        ),
        RecipeSetting(
            "amplitude.scope",
            tr("One factor for each"),
            tr("Trials that share a factor can be compared in amplitude."),
            {
                "trial": (tr("Trial"), tr("Differences in size between trials are lost.")),
                "condition": (tr("Condition"), tr("Differences in size between conditions are lost.")),
                "visit": (tr("Visit"), tr("Conditions of one visit stay comparable.")),
                "subject": (tr("Subject"), tr("Only sound if the electrodes stayed on between visits.")),
            },
            explained=True,
            when=by("max_over", "unit_over", "range", "moving_mean_max", "reference"),
        ),
        RecipeSetting(
            "factorization.same_muscles",
            tr("Same muscles in every condition"),
            tr("A channel that is bad in one condition is then left out of the whole visit."),
            when=lambda get: get("amplitude.scope") in ("trial", "condition"),
        ),
        RecipeSetting(
            "amplitude.inside_cycles",
            tr("Only from inside the cycles"),
            tr("Otherwise the whole trial counts, except for its very ends, where filters ring."),
            when=by("range", "moving_mean_max"),
        ),
        RecipeSetting(
            "amplitude.window_ms",
            tr("Window"),
            tr("The length of the moving mean."),
            unit="ms",
            step=10,
            when=by("moving_mean_max"),
        ),
        RecipeSetting(
            "amplitude.reference_condition",
            tr("Their condition"),
            tr("The condition that marks the reference trials in the Study panel."),
            when=by("reference"),
        ),
    ]
    output = RecipeSetting(
        "factorization.output_scaling",
        tr("Scale"),
        tr("Changes the numbers on the axes, but not the fit."),
        {
            "max_weights": (
                tr("Largest weight to 1"),
                tr("Each synergy’s leading muscle has a weight of 1. The fit is unchanged."),
            ),
            "unit_weights": (
                tr("Weights to unit length"),
                tr("The squares of each synergy’s weights add up to 1. The fit is unchanged."),
            ),
            "max_activations": (
                tr("Largest activation to 1"),
                tr("Each activation peaks at 1. The fit is unchanged."),
            ),
        },
        explained=True,
    )
    return [Group(tr("Each muscle’s EMG"), emg), Group(tr("The synergies that are found"), [output])]
