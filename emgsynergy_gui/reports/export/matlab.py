"""A study's results as a MAT file, with every sample of every cycle."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ...project.folders import replacing
from ...project.project import Project
from ...project.results import Result
from ...workflow.synergies.names_and_colours import synergies_of, synergy_styles
from .result_tables import labels_of


def _entry(project: Project, result: Result) -> dict[str, Any]:
    styles, synergies, envelopes = synergy_styles(project, result), synergies_of(result), result.envelopes
    order = [style.index for style in styles]

    def cells(texts: Sequence[str]) -> np.ndarray:
        return np.array(texts, dtype=object).reshape(-1, 1)

    return {
        **labels_of(result),
        "simulated": any(trial.simulated for trial in project.study.trials if trial.id in result.trial_ids),
        "muscles": cells([muscle.name for muscle in envelopes.muscles]),
        "channels": cells([muscle.label for muscle in envelopes.muscles]),
        "synergies": cells([style.name for style in styles]),
        "V": envelopes.values.astype(float),
        "W": synergies.weights[:, order],
        "H": synergies.activations[order],
        "cycle_W": np.empty(0)
        if synergies.cycle_weights is None
        else synergies.cycle_weights[..., order].transpose(1, 2, 0),
        "cycle_points": np.array(envelopes.lengths, float),
        "rank": float(result.rank),
        "vaf_by_rank": np.array([fit.vaf for fit in result.fits]),
        "r2_by_rank": np.array([fit.r2 for fit in result.fits]),
    }


def write_mat(project: Project, results: Sequence[Result], path: Path) -> None:
    """`results` becomes a struct array."""
    from scipy.io import savemat

    entries = [_entry(project, result) for result in results]
    structs = np.empty(len(entries), dtype=[(name, object) for name in entries[0]])
    for index, entry in enumerate(entries):
        structs[index] = tuple(entry.values())
    recipe = results[0].recipe.model_dump(exclude={"description"})
    with replacing(path) as temporary, temporary.open("wb") as file:
        savemat(
            file,
            {"results": structs, "recipe": recipe, "software": __version__},
            do_compression=True,
            long_field_names=True,
        )
