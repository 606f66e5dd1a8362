"""The muscle dictionary, and what a channel's label says about its role, muscle and side."""

from .dictionary import all_muscles, channel_name, muscle_name, muscle_order, muscle_region, short_name
from .recognition import names_muscle, recognise, recognise_with_notes

__all__ = [
    "all_muscles",
    "channel_name",
    "muscle_name",
    "muscle_order",
    "muscle_region",
    "names_muscle",
    "recognise",
    "recognise_with_notes",
    "short_name",
]
