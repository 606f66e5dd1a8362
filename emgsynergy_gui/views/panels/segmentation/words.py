"""The names of sides, roles and events, as the panel shows them."""

from PySide6.QtCore import QCoreApplication

from ....analysis.recording import Event, EventKind, Role, Side
from ....analysis.segmentation.estimates import ESTIMATED
from ....workflow.segmentation.scene import LaneGroup, NumberedCycle


def tr(text: str) -> str:
    return QCoreApplication.translate("Segmentation", text)


def side_names() -> dict[Side | None, str]:
    return {"left": tr("Left"), "right": tr("Right"), None: tr("No side")}


def foot_names() -> dict[Side | None, str]:
    return {"left": tr("Left foot"), "right": tr("Right foot")}


def role_names() -> dict[Role, str]:
    return {"emg": tr("EMG"), "force": tr("Force"), "kinematic": tr("Motion"), "other": tr("Other")}


def kind_names() -> dict[EventKind, str]:
    return {
        "foot_strike": tr("Foot strike"),
        "foot_off": tr("Foot-off"),
        "onset": tr("Onset"),
        "end": tr("End"),
        "other": tr("Other event"),
    }


def event_text(event: Event) -> str:
    detail = side_names()[event.side].lower() if event.side else event.direction or event.label
    name = (
        tr("Estimated {0}").format(kind_names()[event.kind].lower())
        if event.label == ESTIMATED
        else kind_names()[event.kind]
    )
    return tr("{0} at {1:.3f} s").format(f"{name} ({detail})" if detail else name, event.time_s)


def block_title(block: LaneGroup) -> str:
    if not block.lanes:
        return foot_names().get(block.foot, tr("Events with no side"))
    if block.side is None and block.foot:
        return tr("Cut by {0}").format(foot_names()[block.foot].lower())
    return side_names()[block.side] if block.side else tr("Muscles")


def cycle_name(item: NumberedCycle) -> str:
    return f"{side_names()[item.cycle.side]} {item.number}" if item.cycle.side else str(item.number)


def cycle_note(item: NumberedCycle) -> str:
    return item.cycle.rejected or (tr("Check: {0}").format(item.remark) if item.remark else "")
