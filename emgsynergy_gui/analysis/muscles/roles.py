"""Signs that a channel is something other than EMG."""

import re

from ..recording import Role
from .words import plain, word_set, words

_UNITS: dict[Role, frozenset[str]] = {
    "force": word_set("n kn newton newtons nm nmm ncm n/kg nm/kg kg kgf lb lbs lbf bw %bw ftlb pa kpa"),
    "kinematic": word_set(
        "m cm mm in inch inches ft feet m/s cm/s mm/s m/s2 m/s/s mm/s2 ms-2 ms-1 g mg "
        "deg degree degrees grad ° rad "
        "deg/s deg/sec degrees/s °/s rad/s dps deg/s2 rad/s2 rpm ut mt gauss mgauss"
    ),
    "other": word_set("s ms sec hz bpm °c degc ohm kohm us microsiemens w on/off bool mmhg"),
}
_CERTAIN: dict[Role, re.Pattern[str]] = {
    "other": re.compile(
        r"pin|trig|trigger|ttl|sync\w*|\w*switch\w*|[lr]?fsw|fsr|footcontact|ecg|ekg|eeg|eog|"
        r"basograph\w*|impedance|battery|timestamp|annotations?"
    ),
    "force": re.compile(
        r"[lr]?f[xyz]|[mtpc][xyz]|forces?|forceplate|kraft|fuerza|forza|[lr]?v?grf|moments?|momento|"
        r"torques?|drehmoment|cop[xyz]?|loadcell|dynamometer|for[xyz]|mom[xyz]"
    ),
    "kinematic": re.compile(
        r"acc[xyz]?|accel\w*|gyr[oxyz]?|gyro\w+|magnet\w*|mag[xyz]|[ag][xyz]|angles?|angulo|angolo|winkel|"
        r"gonio\w*|velocity|velocidad|velocita|vitesse|geschwindigkeit|speed|position|displacement|"
        r"quaternion|orientation|pitch|roll|yaw|[xyz]"
    ),
}
# These yield to a muscle's name or the word EMG: "Delt pos", "Add mag", "IMU EMG 3".
_LIKELY: dict[Role, frozenset[str]] = {
    "force": word_set("plate platform plateforme fp load pressure amti kistler bertec"),
    "kinematic": word_set("pos vel vx vy vz ang mag imu quat flexion rotation tilt encoder trajectory"),
    "other": word_set(
        "time temps zeit tiempo tempo frame frames subframe sample samples index nseq counter "
        "event events marker markers status stim stimulus pulse button digital din photocell audio mic "
        "fs lfs rfs heel toe contact hr heart resp respiration temp temperature eda gsr "
        "unused nothing none empty spare ground gnd label class trial cycle subject condition phase "
        "times timestamps clock unix restimulus repetition rerepetition gesture"
    ),
}


def role_from_unit(unit: str) -> Role | None:
    text = re.sub(r"[\s.*·^()\[\]]", "", plain(unit).lower().replace("n-m", "nm"))
    return next((role for role, units in _UNITS.items() if text in units), None)


def certain_role(text: str) -> Role | None:
    """The role of a channel that is not EMG even when it is named after a muscle, like "TA ACC X"."""
    if re.fullmatch(r"[FM]\d+[XYZ]\d*", text.strip(), re.IGNORECASE):
        return "force"
    found = words(text)
    return next((role for role, pattern in _CERTAIN.items() if any(map(pattern.fullmatch, found))), None)


def likely_role(text: str) -> Role | None:
    if re.search(r"not (used|connected)", text, re.IGNORECASE):
        return "other"
    found = words(text)
    return next((role for role, known in _LIKELY.items() if found & known), None)
