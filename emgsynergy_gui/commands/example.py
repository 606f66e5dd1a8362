"""`emgsynergy example`: writes a simulated study."""

import argparse
from pathlib import Path

from ..workflow.example_list import EXAMPLES, find_example
from ..workflow.examples import write_example
from .common import make_folder, whole_number


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(example.name for example in EXAMPLES))
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
    parser.add_argument(
        "--seed", type=whole_number(0, 2**31 - 1), default=0, metavar="N", help="for other noise"
    )


def run(options: argparse.Namespace) -> int:
    example = find_example(options.name)
    make_folder(options.out)
    write_example(example.name, options.out, options.seed)
    print(f"Wrote the simulated study “{example.title}” to {options.out}. To analyse it:")
    print(f'  emgsynergy analyse "{options.out / "project.emgsyn"}" --out results')
    return 0
