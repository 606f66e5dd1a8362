"""BIDS datasets: EDF or BDF recordings, described by the tables around them."""

from .dataset import is_sidecar, raw_folders
from .participants import sheet_row
from .reader import matches, read

__all__ = ["is_sidecar", "matches", "raw_folders", "read", "sheet_row"]
