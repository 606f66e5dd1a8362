"""Tiny projects, ways to compare them, and the troubles that a drive can give."""

import ctypes
import os
import signal
import sqlite3
import sys
from contextlib import closing, contextmanager
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.recording import Channel, Recording
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.storage.saving import open_project
from emgsynergy_gui.project.study import ChannelInfo, Trial

_OVERRIDE_PERMISSIONS = 1 << 1


def noise(seed, count=5000):
    return np.random.default_rng(seed).normal(size=count)


def with_noise(project, seed, count=5000):
    """Adds a trial whose samples can be made again from its id."""
    recording = Recording(f"noise {seed}.csv", "csv", (Channel("A", noise(seed, count), 1000.0),))
    key = project.store.add_recording(recording)
    trial = Trial(str(seed), recording.name, key, tuple(map(ChannelInfo.of, recording.channels)))
    return changed(project, trials=(*project.study.trials, trial))


def noise_project(*seeds):
    project = Project()
    for seed in seeds:
        project = with_noise(project, seed)
    return project


def changed(project, **changes):
    return project.with_study(replace(project.study, **changes))


def seeds_in(project):
    """The trials' seeds, once every sample has been found to be right."""
    for trial in project.study.trials:
        samples = project.recording(trial).channels[0].samples
        assert len(samples) >= 5000 and np.array_equal(samples, noise(int(trial.id), len(samples)))
    return [int(trial.id) for trial in project.study.trials]


@contextmanager
def opened(path):
    project = open_project(path)
    with closing(project.store):
        yield project


def saved_seeds(path):
    with opened(path) as project:
        return seeds_in(project)


def plain(value):
    """Comparable with ==, and independent of how the project file encodes things."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray):
        return value.dtype.name, value.shape, value.tobytes()
    if isinstance(value, tuple | list):
        return [plain(part) for part in value]
    return {key: plain(part) for key, part in value.items()} if isinstance(value, dict) else value


def everything_in(project):
    recordings = [project.recording(trial) for trial in project.study.trials]
    return plain([project.study, recordings, [project.result(unit) for unit in plan(project.study).units]])


def run_sql(path, sql, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(sql, values).fetchall()


def folder_contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def full_drive(room=0):
    """No file may be written beyond `room` bytes."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@contextmanager
def read_only(folder):
    """Even for root, whose thread gives up its power to override permissions meanwhile."""
    if sys.platform == "win32" or (os.geteuid() == 0 and sys.platform != "linux"):
        pytest.skip("A folder cannot be made read-only here.")
    mode = folder.stat().st_mode
    folder.chmod(0o555)
    header, powers = (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    libc = ctypes.CDLL(None) if os.geteuid() == 0 else None
    if libc:
        libc.capget(header, powers)
        libc.capset(header, (ctypes.c_uint32 * 6)(powers[0] & ~_OVERRIDE_PERMISSIONS, *powers[1:]))
    try:
        with pytest.raises(PermissionError):
            (folder / "proof").touch()
        yield
    finally:
        if libc:
            libc.capset(header, powers)
        folder.chmod(mode)
