"""A small BIDS dataset."""

import edfio
import numpy as np

CHANNELS = [
    ("name", "type", "units", "target_muscle", "status"),
    ("E1", "EMG", "mV", "left tibialis anterior", "good"),
    ("E2", "EMG", "mV", "Left soleus", "bad"),
    ("E3", "EMG", "mV", "n/a", "good"),
    ("EMG ref", "REF", "mV", "n/a", "good"),
]
PARTICIPANTS = [
    ("participant_id", "group", "affected_side", "unaffected_side", "diagnosis", "weight_kg", "birth_year"),
    ("sub-01", "stroke", "L", "R", "Stroke", "71.5", "1960"),
    ("sub-02", "control", "n/a", "n/a", "n/a", "n/a", "n/a"),
]


def write_table(path, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")


def write_dataset(root, subjects=("01", "02")):
    """Gives the recordings. The channels table lies at the top, and applies to all of them."""
    root.mkdir(exist_ok=True)
    (root / "dataset_description.json").write_text('{"Name": "Walks"}', encoding="utf-8")
    write_table(root / "participants.tsv", PARTICIPANTS)
    write_table(root / "task-walk_channels.tsv", CHANNELS)
    paths = []
    for seed, subject in enumerate(subjects):
        folder, stem = root / f"sub-{subject}/ses-pre/emg", f"sub-{subject}_ses-pre_task-walk_run-2"
        folder.mkdir(parents=True)
        samples = np.random.default_rng(seed).normal(size=(4, 5000))
        signals = [
            edfio.EdfSignal(x, 1000, label=row[0]) for x, row in zip(samples, CHANNELS[1:], strict=True)
        ]
        edfio.Edf(signals).write(path := folder / f"{stem}_emg.edf")
        strikes = [(time_s, 0, "left_heel_strike") for time_s in (0.5, 1.6, 2.7, 3.8)]
        write_table(folder / f"{stem}_events.tsv", [("onset", "duration", "trial_type"), *strikes])
        scans = [("filename", "acq_time"), (f"emg/{path.name}", "2024-02-15T10:30:00")]
        write_table(folder.parent / f"sub-{subject}_ses-pre_scans.tsv", scans)
        paths.append(path)
    return paths
