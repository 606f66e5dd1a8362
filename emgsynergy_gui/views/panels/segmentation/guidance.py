"""Which problem, question and warnings a trial raises, and what each answer does."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from ....analysis.muscles import muscle_name
from ....analysis.segmentation.detection import Detection
from ....controllers.segmentation import SegmentationController, SegmentationState
from ....workflow.segmentation.events import likely_muscles, open_labels, paired_channels
from ....workflow.segmentation.scene import NumberedCycle, Scene
from .notices import Prompt, SegmentationNotices
from .source_bar import SourceBar
from .words import block_title, cycle_name, foot_names


class Guidance(QObject):
    def __init__(
        self, notices: SegmentationNotices, source_bar: SourceBar, controller: SegmentationController
    ) -> None:
        super().__init__(notices)
        self._notices, self._source_bar, self._controller = notices, source_bar, controller

    def show(self, scene: Scene, state: SegmentationState) -> None:
        trial, report, refusals = scene.trial, self._notices.report, state.refusals
        unknown_feet = self._unknown_feet(scene)
        offers = [(self._offer(d), partial(self._controller.detect, d)) for d in scene.offers]
        if refusals:
            others = len(refusals) - 1
            more = self.tr(" The same holds for {0} more.").format(others) if others else ""
            report(f"{refusals[0]}{more}", "error", [(self.tr("Close"), self._controller.dismiss_refusals)])
        elif not trial.emg:
            report(self.tr("No channel is EMG. Set the roles under Channels."), "error")
        elif not scene.missing:
            report(self._all_rejected(scene), "warning" if scene.has_cycles else "error")
        elif scene.has_cycles:
            report(scene.missing, "warning", offers)
        elif unknown_feet:
            report(self.tr("No cycles yet. {0}").format(scene.missing), "warning")
        else:
            text = self.tr("No complete cycle. {0} Add a file, or right-click the traces to add events.")
            report(text.format(scene.missing), "error", offers)
        self._notices.ask([*unknown_feet, *self._sides(scene), *self._muscles(scene)])
        warnings = dict.fromkeys(
            filter(None, [scene.muscles.problem, *trial.events_warnings, *trial.warnings])
        )
        self._notices.warn([text for text in warnings if text != scene.missing])

    def doubt(self, spoiled: Sequence[NumberedCycle]) -> str:
        """What the last edit did to the cycles around it."""
        if not spoiled:
            return ""
        first = spoiled[0]
        if first.cycle.rejected:
            text = self.tr("After this edit, cycle {0} is left out. {1}.")
        else:
            text = self.tr("After this edit, cycle {0} looks wrong. {1}.")
        text = text.format(cycle_name(first), first.cycle.rejected or first.remark)
        others = ", ".join(map(cycle_name, spoiled[1:4]))
        return f"{text} {self.tr('Also check {0}.').format(others)}" if others else text

    def _all_rejected(self, scene: Scene) -> str:
        for block in scene.blocks:
            if block.lanes and block.cycles and all(item.cycle.rejected for item in block.cycles):
                text = self.tr(
                    "{0}: every cycle is rejected. {1}. Tick a cycle to use it anyway, or leave a faulty "
                    "channel out under Electrodes."
                )
                return text.format(block_title(block), block.cycles[0].cycle.rejected.rstrip("."))
        return ""

    def _offer(self, detection: Detection) -> str:
        return {
            "plates": self.tr("Estimate the missing strikes"),
            "periodicity": self.tr("Use the EMG’s rhythm"),
            "velocity": self.tr("Use movements of {0:.16}").format(detection.signal),
            "whole": self.tr("Use the whole recording"),
        }[detection.source]

    def _unknown_feet(self, scene: Scene) -> list[Prompt]:
        sensor, guess = scene.signals.open_sensor, scene.signals.likely_foot
        if not sensor or scene.trial.events_edited:
            return []
        text = self.tr("Which foot strikes {0} first?").format(sensor)
        text += " " + self.tr("The guess comes from when the muscles are active.") if guess else ""
        feet = dict(sorted(foot_names().items(), key=lambda item: item[0] != guess))
        return [Prompt(text, feet, partial(self._source_bar.name_foot, sensor))]

    def _sides(self, scene: Scene) -> list[Prompt]:
        foot = scene.unsided_foot
        if not foot or scene.trial.unsided_foot or not scene.has_cycles:
            return []
        if sum(not lane.left_out for b in scene.blocks if not b.side for lane in b.lanes) < 2:
            return []  # too few to analyse, whichever foot cuts them
        feet = dict(sorted(foot_names().items(), key=lambda item: item[0] != foot))
        pairs = paired_channels(scene.trial)
        if not pairs:
            text = self.tr(
                "Some muscles have no side. Whose strides should cut them? "
                "If they are on both legs, set their sides under Channels."
            )
            return [Prompt(text, feet, self._controller.set_foot)]
        firsts = ", ".join(first.key for first, _ in pairs[:3]) + "…" * (len(pairs) > 3)
        both = {
            "left first": self.tr("{0:.40} left, the others right").format(firsts),
            "right first": self.tr("{0:.40} right, the others left").format(firsts),
        }
        text = self.tr("{0} muscles appear twice, with no side. Which leg is which?").format(len(pairs))
        if scene.first_leg:
            both = dict(sorted(both.items(), key=lambda item: not item[0].startswith(str(scene.first_leg))))
            text += " " + self.tr("The guess comes from when they are active.")
        one = {"left": self.tr("All on the left leg"), "right": self.tr("All on the right leg")}
        return [Prompt(text, both | one, partial(self._name_legs, scene))]

    def _name_legs(self, scene: Scene, answer: Any) -> None:
        if answer in ("left", "right"):
            self._controller.set_foot(answer)
        else:
            pairs = paired_channels(scene.trial)
            left, right = zip(
                *(pair if answer == "left first" else pair[::-1] for pair in pairs), strict=True
            )
            self._controller.set_legs([c.key for c in left], [c.key for c in right])

    def _muscles(self, scene: Scene) -> list[Prompt]:
        questions = []
        for channels in open_labels(scene.trial):
            keys = [channel.key for channel in channels]
            names = {muscle: muscle_name(muscle) for muscle in likely_muscles(scene.trial, channels[0])}
            text = self.tr("Labs mean different muscles by the name of {0}. Which is it here?")
            questions.append(
                Prompt(
                    text.format(self.tr(" and ").join(f"“{key}”" for key in keys)),
                    {**names, "": self.tr("None of these")},
                    partial(self._name_muscle, keys),
                )
            )
        return questions

    def _name_muscle(self, keys: list[str], muscle: str) -> None:
        self._controller.change_channels(keys, {"muscle": muscle or None})
