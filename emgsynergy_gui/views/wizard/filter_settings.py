"""The settings that turn raw EMG into an envelope, in the user's words."""

from collections.abc import Callable

from .form import Group, Lookup, RecipeSetting, tr


def _filtered(get: Lookup) -> bool:
    return get("filters.signal") != "envelope"


def _smoothed_by(*methods: str) -> Callable[[Lookup], bool]:
    return lambda get: _filtered(get) and get("smoothing.method") in methods


def filter_groups() -> list[Group]:
    order_tip = tr(
        "A higher order cuts more sharply. Butterworth: 1 to 10, run forward "
        "and backward. FIR: even, 10 or more."
    )
    cleaning = [
        RecipeSetting(
            "filters.signal",
            tr("Kind of signal"),
            tr("Whether the EMG still has to be filtered."),
            {
                "auto": (
                    tr("Automatic"),
                    tr("Raw, rectified and smoothed EMG are told apart by their shape."),
                ),
                "raw": (tr("Raw EMG"), tr("Every channel is filtered, whatever it looks like.")),
                "envelope": (tr("Envelopes"), tr("Nothing is filtered or smoothed again.")),
            },
        ),
        RecipeSetting(
            "filters.high_pass_hz",
            tr("High-pass"),
            tr("Removes drift and movement artefact below this frequency. 0 is off."),
            unit="Hz",
            zero=tr("Off"),
            step=5,
            when=_filtered,
        ),
        RecipeSetting(
            "filters.low_pass_hz",
            tr("Low-pass"),
            tr("Removes noise above this frequency. 0 is off."),
            unit="Hz",
            zero=tr("Off"),
            step=10,
            when=_filtered,
        ),
        RecipeSetting(
            "filters.kind",
            tr("Filter"),
            tr("The design of the high-pass and low-pass filters."),
            {
                "butterworth": (
                    tr("Butterworth"),
                    tr("The usual choice. Run both ways, so it adds no delay."),
                ),
                "fir": (tr("FIR"), tr("Finite impulse response, with a Hamming window and no delay.")),
            },
            when=_filtered,
        ),
        RecipeSetting("filters.order", tr("Order"), order_tip, when=_filtered),
        RecipeSetting(
            "filters.demean",
            tr("Remove the mean"),
            tr("Takes away the amplifier’s constant offset."),
            {
                "before": (tr("Before filtering"), tr("The usual choice.")),
                "after": (tr("After filtering"), tr("As some papers do.")),
                "none": (tr("No"), tr("A high-pass removes it in any case.")),
            },
            when=_filtered,
        ),
        RecipeSetting(
            "filters.notch",
            tr("Mains notch"),
            tr(
                "Removes hum from the power supply and its harmonics, with the "
                "little EMG at those frequencies."
            ),
            {
                "off": (tr("Off"), tr("Hum is left in.")),
                "auto": (tr("Where there is hum"), tr("Each channel is searched for 50 and 60 Hz.")),
                "50": (tr("50 Hz"), tr("Europe, Africa, Australia and most of Asia.")),
                "60": (tr("60 Hz"), tr("North America, and parts of South America and Asia.")),
            },
            when=_filtered,
        ),
        RecipeSetting(
            "filters.against_heartbeat",
            tr("Suppress the heartbeat (30 Hz high-pass)"),
            tr("For trunk muscles: raises the high-pass to 30 Hz if it is lower."),
            when=_filtered,
        ),
    ]
    smoothing = [
        RecipeSetting(
            "smoothing.method",
            tr("Smoothing"),
            tr("How the rectified signal becomes an envelope."),
            {
                "butterworth": (
                    tr("Butterworth low-pass"),
                    tr("A lower cut-off gives a smoother envelope, and often fewer synergies."),
                ),
                "fir": (tr("FIR low-pass"), tr("Needs a higher order the faster the EMG was sampled.")),
                "cycle_scaled": (
                    tr("Follows the pace"),
                    tr(
                        "The cut-off is this number over the mean cycle duration, so "
                        "slow walkers are smoothed alike."
                    ),
                ),
                "rms": (tr("Moving RMS"), tr("The root mean square in a moving window.")),
            },
            explained=True,
            when=_filtered,
        ),
        RecipeSetting(
            "smoothing.cutoff_hz",
            tr("Cut-off"),
            tr("Changes faster than this are smoothed away."),
            unit="Hz",
            when=_smoothed_by("butterworth", "fir"),
        ),
        RecipeSetting(
            "smoothing.cycle_factor",
            tr("Cut-off"),
            tr("Divided by the mean cycle duration in seconds, this gives hertz."),
            unit=tr("÷ duration"),
            when=_smoothed_by("cycle_scaled"),
        ),
        RecipeSetting(
            "smoothing.order", tr("Order"), order_tip, when=_smoothed_by("butterworth", "fir", "cycle_scaled")
        ),
        RecipeSetting(
            "smoothing.rms_window_ms",
            tr("Window"),
            tr("A longer window gives a smoother envelope."),
            unit="ms",
            step=10,
            when=_smoothed_by("rms"),
        ),
        RecipeSetting(
            "smoothing.integrate_ms",
            tr("Integrate over"),
            tr(
                "Averages the envelope over this time. Cycles of natural length get one "
                "point for each such step. 0 is off."
            ),
            unit="ms",
            zero=tr("Off"),
            step=5,
            when=_filtered,
        ),
    ]
    return [Group(tr("Cleaning"), cleaning), Group(tr("Envelope"), smoothing)]
