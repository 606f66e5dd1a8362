"""The words that may stay in a copy without identities. Any other word could be somebody's name."""

import re
from functools import cache
from typing import Any

from ...analysis.muscles.dictionary import dictionary
from ...analysis.segmentation.marker_names import MARKER_WORDS


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These stay even where they are part of a subject's name, as in "Control 3".
GROUP_WORDS = _words(
    """subject person participant patient patients control controls healthy typical typically developing td
    norm normal reference validation stroke cp cerebral palsy hemiplegia diplegia hemiparetic parkinson pd ms
    sci amputee child children adult adults younger older group simulated left right"""
)
LABEL_WORDS = GROUP_WORDS | _words(
    """visit session pre post op before after baseline follow up followup first second third early late
    initial final intake discharge retest test week weeks month months year years day days surgery treatment
    therapy training botox botulinum toxin casting rehabilitation condition trial block phase stage
    walk walking gait run running sprint jump stair stairs squat cycling reach reaching crouch standing stand
    sit static rest resting calibration mvc mvic treadmill overground incline decline level uphill downhill
    slow fast self selected preferred comfortable speed maximal barefoot shoes shod orthosis orthoses afo
    afos brace aid aids aided unaided exoskeleton powered unpowered assisted unassisted assistance loaded
    unloaded load weight inertial viscous null force field adaptation washout perturbed unperturbed intact
    deafferented affected unaffected less more paretic non dominant with without no and of to on off in out
    low medium high forward backward forwards backwards down outward inward back return target direction
    flexion extension acceptance push foot clearance leg deceleration propulsion swing stance loading
    support synergy module merged positive negative km deg kg hz bpm"""
)
_SIGNAL_WORDS = _words(
    """left right lt rt emg semg channel ch analog voltage raw pin sensor input muscle signal force forces
    plate plates fp grf vgrf ground vertical vert fx fy fz mx my mz vx vy vz px py pz cx cy cz cop moment
    torque velocity vel speed position pos displacement angle gyro acc acceleration switch footswitch foot
    fs fsw fsr contact trigger trig sync ttl pulse event marker cue hip knee ankle shoulder elbow flexion
    extension lateral sideways forward belt front rear all ecg time
    mv uv µv μv volt volts microvolt microvolts millivolt millivolts nm nmm mm cm sec deg rad rpm au bits"""
)


@cache
def signal_words() -> frozenset[str]:
    """For the labels of channels, plates and markers: the muscle dictionary's words, also cut short."""

    def texts(value: Any) -> list[str]:
        if isinstance(value, dict):
            return [text for part in (*value, *value.values()) for text in texts(part)]
        return [text for part in value for text in texts(part)] if isinstance(value, list) else [str(value)]

    muscles = set(re.findall(r"[a-z]+", " ".join(texts(dictionary())).lower()))
    cut_short = {word[:length] for word in muscles for length in (3, 4)}
    markers = re.findall(r"[a-z]+", " ".join(MARKER_WORDS))
    return _SIGNAL_WORDS | muscles | cut_short | set(markers)
