import struct

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.registry import read_recording, read_recordings

COUNTS = np.random.default_rng(2).integers(-2000, 2000, size=(600, 2))


def acq_file(markers=()):
    """As AcqKnowledge 4.0 writes it: two channels of 16 bits at 2,000 Hz, 0.001 mV a count, offset by 0.5."""
    parts = [struct.pack(">hiihhhd", 0, 68, 4000, 2, 0, 0, 0.5).ljust(4000, b"\0")]
    for order, name in enumerate((b"R Tibialis anterior - EMG100C", b"R Soleus - EMG100C")):
        fields = (300, order, name, b"mV", len(COUNTS), 0.001, 0.5, order, 1)
        parts.append(struct.pack(">ih40s22x20siddh42xh", *fields).ljust(300, b"\0"))
    parts += [struct.pack(">i4h", 4, 2, 2, 2, 2), COUNTS.astype(">i2").tobytes()]
    parts.append(struct.pack(">iii13x", 0, len(markers) + 1, len(markers)))
    for sample, kind, text in markers:
        parts.append(struct.pack(">I4xh4sh", sample, -1, kind, len(text)) + text)
    return b"".join(parts) + struct.pack(">i", 4)


def test_channels_and_markers(write):
    markers = [(0, b"apnd", b"Segment 1"), (100, b"defl", b"RHS"), (300, b"defl", b"cable loose at the end")]
    recording = read_recording(write(acq_file(markers), "walk.acq"))
    assert [(c.muscle, c.side, c.rate_hz, c.unit) for c in recording.emg] == [
        ("tibialis_anterior", "right", 2000, "mV"),
        ("soleus", "right", 2000, "mV"),
    ]
    assert np.allclose(np.transpose([c.samples for c in recording.emg]), COUNTS * 0.001 + 0.5)
    assert [(event.kind, event.time_s) for event in recording.events] == [
        ("foot_strike", 0.05),
        ("other", 0.15),
    ]


def test_appended_segments_are_a_recording_each(write):
    markers = [(0, b"apnd", b"Segment 1"), (400, b"apnd", b"Segment 2"), (500, b"defl", b"RHS")]
    first, second = read_recordings(write(acq_file(markers), "walk.acq"))
    assert (len(first.emg[0].samples), first.events) == (400, ())
    assert (second.name, second.emg[0].start_s, second.events[0].time_s) == (
        "walk.acq (segment 2)",
        0.2,
        0.25,
    )
    assert np.allclose(second.emg[1].samples, COUNTS[400:, 1] * 0.001 + 0.5)


@pytest.mark.parametrize("length", [100, 4400, 5500])
def test_a_file_that_is_cut_short(write, capsys, length):
    with pytest.raises(InputError, match=r"walk\.acq is damaged or cut short"):
        read_recording(write(acq_file()[:length], "walk.acq"))
    assert not capsys.readouterr().err
