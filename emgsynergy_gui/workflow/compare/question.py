"""What a question module provides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...analysis.progress import Progress
from ...charts.section import Block
from ...project.project import Project
from ...project.study import Measure, Study
from .settings import Form, Settings


@dataclass(frozen=True, eq=False)
class ComparisonResult:
    title: str
    lead: str  # the answer in one plain sentence
    warnings: Sequence[str]  # what weakens that sentence; they go wherever it goes
    blocks: Sequence[Block]
    methods: str
    measures: Sequence[Measure]
    finding: bool = False  # whether the sentence claims something that its null would rarely give
    notes: Sequence[str] = ()  # routine remarks on the data, folded into one line above the figure


@dataclass(frozen=True)
class CompareQuestion:
    words: str
    summary: str
    # Adds the settings that suit the study, or raises InputError saying what is missing. Reads no samples.
    ask: Callable[[Study, Form], None]
    answer: Callable[[Project, Settings, Progress], ComparisonResult]
    recipe: str = ""  # a study with this recipe opens on this question
