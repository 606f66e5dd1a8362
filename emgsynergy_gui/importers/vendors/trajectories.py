"""Markers from exports that give each one three columns in a row."""

import numpy as np

from ...analysis.recording import Marker
from ..force_and_marker_columns import marker
from ..tables.body import Column
from ..tables.clock import Clock


def markers_at(starts: dict[int, str], columns: list[Column], unit: str, clock: Clock) -> tuple[Marker, ...]:
    """`starts` gives the name at each marker's X column. Markers that were never seen are left out."""
    markers = []
    for start, name in starts.items():
        if len(three := columns[start : start + 3]) == 3:
            found = marker(name, [clock.place(c.values) for c in three], unit, clock.rate_hz, clock.start_s)
            if not np.isnan(found.positions).all():
                markers.append(found)
    return tuple(markers)
