"""What stands in for each name and label of a study: Person 1, Trial 2, Condition 3 and so on."""

import re
from collections.abc import Iterable, Mapping
from itertools import count

from ...analysis.quality.still_trials import task_of
from ...analysis.recording import Side
from ...project.people import visits_in_order
from ...project.study import Study
from .plain_words import GROUP_WORDS, LABEL_WORDS, signal_words

_MARKS = " _.,:;()[]/°%+−–-·×^*"
# Words, split also where the case changes; numbers; and runs of anything else that is not punctuation.
_PIECE = re.compile(rf"[A-Zµμ]+(?![a-z])|[A-Zµμ]?[a-z]+|[0-9]+|[^A-Za-z0-9{re.escape(_MARKS)}]+")
# Electrode checks and pooling go by these words in a trial's name or condition.
_TASK_WORDS = {"moving": "", "rest": " (standing)", "effort": " (MVC)"}


def _task(name: str, condition: str) -> str:
    return _TASK_WORDS[task_of(name, condition, reference_condition="\0")]


class Aliases:
    """Numbers follow the study's order, so a person has the same one in every export of it.

    A label stays as it is only if all of its words are plain ones, or if the user chose `keep_labels`.
    """

    def __init__(self, study: Study, *, keep_labels: bool = False) -> None:
        trials = study.trials
        subjects = dict.fromkeys(trial.subject for trial in trials)
        self.people = {name: f"Person {number}" for number, name in enumerate(subjects, start=1)}
        self.trials = {
            name: f"Trial {number}{_task(name, '')}"
            for number, name in enumerate(dict.fromkeys(trial.name for trial in trials), start=1)
        }
        files = dict.fromkeys(source.name for trial in trials for source in trial.sources)
        self.files = {name: f"File {number}" for number, name in enumerate(files, start=1)}
        self.signals: dict[str, str] = {}  # every label that `of_signals` has been given
        self._words: dict[str, str] = {}
        self._names: set[str] = set()
        self.forbid([*subjects, *(trial.subject_name for trial in trials)])
        self.labels = {"": ""}
        events = [event for trial in trials for event in trial.events]
        conditions = [
            *(trial.condition for trial in trials),
            *(event.condition for event in events),
            *(edit.condition for trial in trials for edit in trial.cycle_edits),
            study.recipe.amplitude.reference_condition,
        ]
        synergies = [
            n for choice in study.choices.values() for by in choice.names.values() for n in by.values()
        ]
        kinds = {
            "Visit": visits_in_order(study),
            "Group": [trial.group for trial in trials],
            "Condition": conditions,
            "Direction": [event.direction for event in events],
            "Named synergy": synergies,
        }
        visits = set(kinds["Visit"])
        for labels in kinds.values():
            self.labels |= {
                label: label
                for label in labels
                if self._is_plain(label) or (keep_labels and label not in visits)
            }
        for kind, labels in kinds.items():
            taken = set(self.labels.values())
            free = (name for number in count(1) if (name := f"{kind} {number}") not in taken)
            for label in labels:
                if label not in self.labels:
                    self.labels[label] = next(free) + (_task("", label) if kind == "Condition" else "")

    def forbid(self, names: Iterable[str]) -> None:
        """A person may be called Max or Sol, which are also muscles' abbreviations."""
        words = {word.casefold() for name in names for word in _PIECE.findall(name)}
        self._names |= {word for word in words if word.isalpha() and len(word) > 1} - GROUP_WORDS

    def _is_plain(self, label: str) -> bool:
        """At most one small number and one lone letter: more could be a date, an ID or initials."""
        numbers = re.findall(r"[0-9]\.[0-9]{1,2}(?![0-9])|[0-9]+", label)
        words = [
            piece.casefold() for piece in _PIECE.findall(label) if not piece.isascii() or piece.isalpha()
        ]
        return (
            len(numbers) <= 1
            and sum(len(word) == 1 and word not in "xyz" for word in words) <= 1
            and all(len(number.replace(".", "")) <= 3 for number in numbers)
            and all(
                (word in LABEL_WORDS and word not in self._names) or (len(word) == 1 and word.isascii())
                for word in words
            )
        )

    def label(self, text: str) -> str:
        """For a visit, group, condition, direction or synergy. Blank for a text that the study lacks."""
        return self.labels.get(text, "")

    def signal(self, label: str, side: Side | None = None) -> str:
        """A channel's label or unit, in which each word that is not plain becomes Name1, Name2 and so on."""
        numbers = len(re.findall(r"[0-9]+", label))

        def is_plain(word: str) -> bool:
            folded = word.casefold()
            known = word.lower() in signal_words() or (len(word) == 1 and word.isascii())
            return known and folded not in self._names

        def shown(found: re.Match[str]) -> str:
            word, mark = found[0], ""
            if word.isascii() and word.isdigit():
                if len(word) <= 3 and numbers <= 2:
                    return word
            elif is_plain(word) or (
                word[0] in "LRlr" and is_plain(word[1:]) and word.casefold() not in self._names
            ):
                return word
            elif side and not found.start() and word[0].lower() == side[0]:
                mark, word = word[0], word[1:]  # so that both legs' channels still get one name
            return mark + self._words.setdefault(word, f"Name{len(self._words) + 1}")

        return _PIECE.sub(shown, label)

    def of_signals(self, sides: Mapping[str, Side | None]) -> dict[str, str]:
        """For one recording's labels, each given with its side. A lone prefix, as in Ann:EMG6, is dropped."""
        bare = {label: label.rpartition(":")[2].strip() for label in sides}
        prefixes = {label.rpartition(":")[0] for label in sides} - {""}
        lone = len(prefixes) == 1 and len(set(bare.values())) == len(bare)
        found = {label: self.signal((lone and bare[label]) or label, side) for label, side in sides.items()}
        self.signals |= found
        return found

    def setting(self, text: str) -> str:
        """A saved question's choice, which may be a label, a signal, or several of them joined."""
        for table in (self.labels, self.people, self.trials, self.signals):
            if text in table:
                return table[text]
        for separator in (" · ", ":"):
            first, found, rest = text.partition(separator)
            if found:
                return self.people.get(first, self.setting(first)) + separator + self.setting(rest)
        return text
