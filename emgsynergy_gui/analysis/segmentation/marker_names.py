"""Which marker is the heel, the toe, the pelvis or the hand, under the usual naming schemes."""

import re
from collections.abc import Sequence

import numpy as np

from ..recording import Marker, Side

# Each in order of preference. An ankle marker stands in where there is none on the heel.
HEEL = (
    *(
        "hee",
        "heel",
        "cal",
        "calc",
        "calcaneus",
        "ca",
        "fcc",
        "pcal",
        "heelback",
        "talon",
        "ferse",
        "tallone",
    ),
    *("ank", "ankle", "lank", "fal", "lm", "lma", "lmal", "mal", "mall", "latmal", "latank", "anklelat"),
)
TOE = (
    *("toe", "toes", "toetip", "fm2", "mt2", "mth2", "meta2", "smh", "iit", "met", "meta", "forefoot"),
    *("fm1", "mt1", "mth1", "meta1", "1mt", "fmh", "imh", "toemed", "bigtoe", "hallux", "hlx", "footindex"),
    *("fm5", "mt5", "mth5", "meta5", "5mt", "vmh", "toelat", "smalltoe"),
)
_MIDLINE_PELVIS = ("sacr", "sacrum", "sacral", "vsacral", "vsac", "sac", "s1", "s2", "midhip", "pelvis", "l5")
_PAIRED_PELVIS = ("psi", "psis", "ips", "asi", "asis", "ias", "hip", "gt", "gtr", "ftc")
_HAND = ("hand", "fin", "finger", "index", "hm2", "wrist", "wri", "wra", "wrb", "rsp", "stylus", "handle")
MARKER_WORDS = (*HEEL, *TOE, *_MIDLINE_PELVIS, *_PAIRED_PELVIS, *_HAND)
_LEFT_MARK = re.compile(r"left|(?<![a-z])l|l(?![a-z])", re.IGNORECASE)
_RIGHT_MARK = {"left": "right", "l": "r"}


def subjects(markers: Sequence[Marker]) -> list[list[Marker]]:
    """The markers of each person or object, as in `Anna:LHEE`; the fullest set first."""
    groups: dict[str, list[Marker]] = {}
    for marker in markers:
        groups.setdefault(marker.label.rpartition(":")[0], []).append(marker)
    return sorted(groups.values(), key=len, reverse=True)


def _plain_names(markers: Sequence[Marker]) -> dict[Marker, str]:
    """Without case, punctuation, or the subject's prefix (`Anna:` or, where all share it, `Anna_`)."""
    labels = [marker.label.rpartition(":")[2].lower() for marker in markers]
    while len(labels) > 3 and len(prefixes := {label.partition("_")[0] for label in labels}) == 1:
        if prefixes & {"", "l", "r", "lt", "rt", "left", "right"}:
            break
        labels = [label.partition("_")[2] for label in labels]
    return {m: re.sub(r"[^a-z0-9]", "", label) for m, label in zip(markers, labels, strict=True)}


def mirrored_pairs(markers: Sequence[Marker]) -> list[tuple[Marker, Marker]]:
    """Left and right markers whose names differ only in the side."""
    by_name = {marker.label.lower(): marker for marker in markers if frames_seen(marker) > 9}
    return [
        (left, right)
        for name, left in by_name.items()
        for mark in _LEFT_MARK.finditer(name)
        if (right := by_name.get(name[: mark.start()] + _RIGHT_MARK[mark[0]] + name[mark.end() :]))
    ]


def frames_seen(marker: Marker) -> int:
    return int(np.isfinite(marker.positions[:, 0]).sum())


def find_marker(markers: Sequence[Marker], names: Sequence[str], side: Side | None = None) -> Marker | None:
    """The first of `names` on that side, unless a later one is in view for much longer."""
    marks = (side, side[0], side[0] + "t") if side else ("",)
    spellings = {
        spelling: rank
        for rank, name in reversed(list(enumerate(names)))
        for mark in marks
        for spelling in (mark + name, name + mark)
        # LMAL is the left malleolus, never the "LMA" of a trailing L.
        if spelling == mark + name or spelling[0] not in "lr" or spelling[1:] not in names
    }
    plain = _plain_names(markers)
    named = [marker for marker in markers if plain[marker] in spellings and frames_seen(marker) > 9]
    most = max(map(frames_seen, named), default=0)
    usable = [marker for marker in named if frames_seen(marker) >= 0.75 * most]
    return min(usable, key=lambda m: (spellings[plain[m]], -frames_seen(m)), default=None)


def pelvis_marker(markers: Sequence[Marker]) -> Marker | None:
    """A marker on the midline of the pelvis, or the midpoint of a pair, whichever is in view longest."""
    options = [find_marker(markers, _MIDLINE_PELVIS)]
    for name in _PAIRED_PELVIS:
        left, right = find_marker(markers, [name], "left"), find_marker(markers, [name], "right")
        if left and right and left.positions.shape == right.positions.shape:
            options.append(Marker(name, (left.positions + right.positions) / 2, left.rate_hz, left.start_s))
    return max(filter(None, options), key=frames_seen, default=None)


def hand_markers(markers: Sequence[Marker]) -> list[Marker]:
    sides: tuple[Side | None, ...] = (None, "right", "left")
    return [marker for side in sides if (marker := find_marker(markers, _HAND, side))]
