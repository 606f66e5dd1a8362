"""Several recordings in one file."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.recording import Recording


def numbered(recordings: Sequence[Recording], noun: str) -> list[Recording]:
    """Each with its `block` set, as "block 2" or "epoch 2". A lone recording has none."""
    if len(recordings) == 1:
        return list(recordings)
    return [replace(each, block=f"{noun} {number}") for number, each in enumerate(recordings, start=1)]
