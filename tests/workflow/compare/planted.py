"""Reads answers, and scores them against what the simulator planted. Shared with the benchmark."""

from collections import defaultdict
from contextlib import contextmanager

import numpy as np

from emgsynergy_gui.analysis.factorization.matching import cosine_matrix, match
from emgsynergy_gui.charts.section import Paragraph, section_from_json
from emgsynergy_gui.reports.export.comparison import answer_tables
from emgsynergy_gui.workflow.examples import project_from_simulation


@contextmanager
def opened(simulated):
    project = project_from_simulation(simulated)
    try:
        yield project
    finally:
        project.store.close()


def texts(answer, tone):
    blocks = section_from_json(answer.content).blocks
    return [block.text for block in blocks if isinstance(block, Paragraph) and block.tone == tone]


def lead(answer):
    (sentence,) = texts(answer, "lead")
    return sentence


def rows(answer, title):
    """The rows of the table whose title starts so, as dictionaries."""
    table = next(table for table in answer_tables(answer) if table.title.startswith(title))
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def weight_sets(answer, *columns):
    """Muscles × synergies for each combination of these columns of the Weights table."""
    found = defaultdict(lambda: defaultdict(list))
    for row in rows(answer, "Weights"):
        found[tuple(row[column] for column in columns)][row["Synergy"]].append(row["Weight"])
    return {key: np.array(list(synergies.values())).T for key, synergies in found.items()}


def complementary_cosines(answer, truth):
    """Each found synergy's cosine with its planted one: those of the baseline, and those of later phases."""
    planted = {one["subject"]: np.array(one["weights"]) for one in truth["planted"]}
    baseline, later = [], []
    for (phase, person), weights in weight_sets(answer, "Phase", "Person").items():
        first, rest = np.split(planted[person], [truth["baseline_synergies"]], axis=1)
        if phase == "Baseline":
            baseline += match(first, weights)[2].tolist()
        else:
            later += match(rest, weights)[2].tolist()
    return np.array(baseline), np.array(later)


def pool_scores(found, pool):
    """For each synergy found: its cosine with the nearest planted one, and whether their selections agree."""
    cosines = cosine_matrix(found.weights, pool.weights)
    return cosines.max(axis=1), (found.selection == pool.selection[cosines.argmax(axis=1)]).all(axis=1)


def shuffled(conditions, seed):
    """Each muscle's samples in an order of their own."""
    random = np.random.default_rng(seed)
    return [np.array_split(random.permuted(np.hstack(own), axis=1), len(own), axis=1) for own in conditions]


def effect_sizes(answer, group, measure):
    found = rows(answer, "Effect sizes")
    return np.array([row["Hedges' g"] for row in found if (row["Group"], row["Measure"]) == (group, measure)])


def losses(answer):
    """The extra loss of R² from common weights, and from common timing."""
    row = rows(answer, "Weights against timing")[0]
    return row["Weights"], row["Timing"]
