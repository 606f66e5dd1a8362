"""Which example studies there are."""

from dataclasses import dataclass

from ..analysis.errors import InputError


@dataclass(frozen=True)
class Example:
    name: str  # also its module in analysis.simulation.examples
    title: str
    summary: str
    panel: str  # where the window opens it
    controls: str = ""  # the group that becomes its reference set


EXAMPLES = (
    Example("clinic", "Clinic patient", "Walking at two visits, with controls", "synergies", "Control"),
    Example("electrodes", "Bad electrodes", "A visit with faults to find and redo", "electrodes"),
    Example("reaching", "Reaching", "Arm movements cut by their speed", "synergies"),
    Example("centre_out", "Centre-out", "Reaching to eight targets, tuned by direction", "synergies"),
    Example("oscari", "New synergies", "Reaching in a force field, after Oscari 2016", "compare"),
    Example("banks", "Method variants", "Walking after stroke, after Banks 2017", "compare"),
    Example("cheung", "Shared synergies", "Several loads, after Cheung 2009", "compare"),
    Example("jacobs", "Timing or weights", "An ankle exoskeleton, after Jacobs 2018", "compare"),
)


def find_example(name: str) -> Example:
    known = {example.name: example for example in EXAMPLES}
    if name not in known:
        raise InputError(f"There is no example called “{name}”.", "", f"Choose one of: {', '.join(known)}.")
    return known[name]
