"""`emgsynergy example`: writes a simulated study."""

import argparse
import shutil
from pathlib import Path

from ..analysis.errors import InputError
from ..analysis.words import listed
from ..project.folders import replacing, unused_path
from ..project.output_folder import PROJECT_NAME
from ..workflow.example_list import EXAMPLES, find_example
from ..workflow.examples import write_example
from .common import make_folder, whole_number


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(example.name for example in EXAMPLES))
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
    parser.add_argument(
        "--seed", type=whole_number(0, 2**31 - 1), default=0, metavar="N", help="for other noise"
    )


def _make_room(folder: Path) -> None:
    """An earlier example may be written over, but not a real study, nor work saved in its project."""
    taken = [name for name in (PROJECT_NAME, "trials.csv", "recipe.toml") if (folder / name).exists()]
    if taken and not (folder / "truth.json").exists():
        raise InputError(
            f"The example was not written to {folder}.",
            f"It would replace {listed(taken)}.",
            "Choose an empty folder.",
        )
    if PROJECT_NAME in taken:
        kept = unused_path(folder / "project (earlier).emgsyn")
        with replacing(kept) as temporary:
            shutil.copyfile(folder / PROJECT_NAME, temporary)
        print(f"The {PROJECT_NAME} that was there is kept as {kept.name}.")


def run(options: argparse.Namespace) -> int:
    example = find_example(options.name)
    make_folder(options.out)
    _make_room(options.out)
    write_example(example.name, options.out, options.seed)
    print(f"Wrote the simulated study “{example.title}” to {options.out}. To analyse it:")
    print(f'  emgsynergy analyse "{options.out / "project.emgsyn"}" --out results')
    return 0
