"""Small files in each text format, all holding the same made-up signals."""

import json

import numpy as np

ROWS = 120
TA, SOL = np.random.default_rng(0).normal(0, 0.2, (2, ROWS)).round(4)
FORCE = (700 * np.sin(np.linspace(0, np.pi, ROWS))).round(2)
TIMES = np.arange(ROWS) / 1000


def lines(*columns, separator=",", end=""):
    """Shorter columns end in empty cells."""
    rows = range(max(map(len, columns)))
    cells = ([f"{c[row]:.10g}" if row < len(c) else "" for c in columns] for row in rows)
    return "".join(separator.join(row) + end + "\n" for row in cells)


def tabbed(*columns, end=""):
    return lines(*columns, separator="\t", end=end)


_SLOW_TIMES, _ACC = np.arange(12) / 100, np.linspace(0.9, 1.1, 12).round(3)
_COUNT = np.arange(ROWS)
_LABELS = "".join(
    f"Label: {label} Sampling frequency: {rate:e} Number of points: {count} start: 0.000000e+000 "
    f"Unit: {unit} Domain Unit: s\n"
    for label, rate, count, unit in [
        ("R TA: EMG 1", 1000, ROWS, "V"),
        ("R TA: ACC.X 1", 100, 12, "g"),
        ("R SOL: EMG 2", 1000, ROWS, "V"),
    ]
)
_DISCOVER = (
    "Application:, Trigno Discover (1.6.4.2)\nDate/Time:, 2024/03/05 10:00:00\n"
    "Collection Length (seconds):, 0.12\n"
)
_NORAXON = '"type","begin_time","frequency","count","measurement_date"\n"record",0,1000,120,2024-03-05\n\n'
_DEVICE = {
    "sensor": ["EMG", "EMG"],
    "column": ["nSeq", "DI", "CH1", "CH2"],
    "label": ["R TA", "R SOL"],
    "resolution": [16, 16],
    "sampling rate": 1000,
}
_HEEL = [np.arange(12) * 10.0 + 100, np.full(12, 200.0), np.full(12, 30.0)]

# Each holds TA and SOL at 1000 Hz; the number is what the reader's samples must be multiplied by.
WITH_EMG = {
    "plain.csv": ("time (s),R_TA (mV),R_SOL (mV)\n" + lines(TIMES, TA, SOL), 1),
    "emgworks.csv": (
        _LABELS
        + '\nX[s],"R TA: EMG 1",X[s],"R TA: ACC.X 1",X[s],"R SOL: EMG 2"\n'
        + lines(TIMES, TA, _SLOW_TIMES, _ACC, TIMES, SOL),
        1,
    ),
    "emgworks_one_time.csv": (
        _LABELS + '\nX[s],"R TA: EMG 1","R TA: ACC.X 1","R SOL: EMG 2"\n' + lines(TIMES, TA, _ACC, SOL),
        1,
    ),
    "discover.csv": (
        _DISCOVER + "R TA (70001), , , , R SOL (70002)\nsensor mode: 50, , , , sensor mode: 40\n"
        "EMG 1 Time Series (s), EMG 1 (mV), ACC X Time Series (s), ACC X (G), "
        "EMG 1 Time Series (s), EMG 1 (mV)\n"
        ", 1000 Hz, , 100 Hz, , 1000 Hz\n, 0.001 s, , 0.01 s, , 0.001 s, , Type, Name, Label, Time (s)\n"
        + lines(TIMES, TA, _SLOW_TIMES, _ACC, TIMES, SOL, separator=", ").replace(
            "\n", ", , General, E1, RHS, 0.05\n", 1
        ),
        1,
    ),
    "discover_no_time.csv": (
        _DISCOVER + "R TA (70001), , R SOL (70002)\nsensor mode: 50, , sensor mode: 40\n"
        "EMG 1 (mV), ACC X (G), EMG 1 (mV)\n1000 Hz, 100 Hz, 1000 Hz\n"
        + lines(TA, _ACC, SOL, separator=", "),
        1,
    ),
    "noraxon.csv": (
        _NORAXON
        + '"time","Activity","Marker","RT TIB.ANT. (uV)","RT SOLEUS (uV)"\n'
        + lines(TIMES, [], [], TA, SOL),
        1,
    ),
    "nexus.csv": (
        "Events\n100\nSubject,Context,Name,Time (s),Description\nP1,Right,Foot Strike,0.02,The heel lands\n"
        "P1,Left,Foot Off,0.08,\n\n"
        "Devices\n1000\n,,Plate 1 - Force,,,EMG - Voltage,\n"
        "Frame,Sub Frame,Fx,Fy,Fz,R_TA,R_SOL\n,,N,N,N,V,V\n"
        + lines(_COUNT // 10 + 1, _COUNT % 10, FORCE / 10, FORCE / 20, -FORCE, TA, SOL)
        + "\nTrajectories\n100\n,,P1:RHEE,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n"
        + lines(np.arange(1, 13), np.zeros(12), *_HEEL),
        1,
    ),
    "qualisys_a.tsv": (
        "NO_OF_SAMPLES\t120\nTOT_NO_OF_CHAN\t2\nFREQUENCY\t1000\nTIME_STAMP\t2024-03-05, 10:00:00\t123.4\n"
        "DATA_INCLUDED\tANALOG\nCHANNEL_NAMES\tR_TA\tR_SOL\nCHANNEL_GAIN\t1\t1\nFP_GAIN\n"
        + tabbed(_COUNT + 1, TIMES, TA, SOL),
        1,
    ),
    "qualisys_2_a.tsv": (
        "FILE_VERSION\t2.0.0\nTOT_NO_OF_CHAN\t3\nCHANNEL_NAMES\tR_TA\tR_TA ACC X\tR_SOL\n"
        "CHANNEL_FREQUENCIES\t1000\t100\t1000\nCHANNEL_SAMPLE_COUNTS\t120\t12\t120\n" + tabbed(TA, _ACC, SOL),
        1,
    ),
    "bts.emt": (
        "BTS ASCII format\n\nType:  \tEmg tracks\nMeasure unit: \tmV\n\nTracks: \t2\nFrequency: \t1000 Hz\n"
        "Frames: \t120\nStart time: \t0.000\n\n Frame\t Time\tRight Tibialis anterior\tRight Soleus\t\n"
        + tabbed(_COUNT, TIMES, TA, SOL, end="\t"),
        1,
    ),
    "analog.anc": (
        "File_Type:\tAnalog R/C ASCII\tGeneration#:\t2\nBoard_Type:\tNational\tPolarity:\tBipolar\n"
        "Trial_Name:\twalk\tTrial#:\t1\tDuration(Sec.):\t0.119\t#Channels:\t2\n"
        "BitDepth:\t16\tPreciseRate:\t1000\n"
        "\n\nName\tR TA\tR SOL\nRate\t1000\t1000\nRange\t5000\t5000\n" + tabbed(TIMES, TA * 1e4, SOL * 1e4),
        2**15 / 5 / 1e4,
    ),
    "opensim.sto": (
        "emg\nnRows=120\nnColumns=3\nendheader\ntime\ttib_ant_r\tsoleus_r\n" + tabbed(TIMES, TA, SOL),
        1,
    ),
    "opensignals.txt": (
        f"# OpenSignals Text File Format\n# {json.dumps({'00:07': _DEVICE})}\n# EndOfHeader\n"
        + tabbed(_COUNT, 0 * _COUNT, TA * 1e4 + 2**15, SOL * 1e4 + 2**15, end="\t"),
        1e-4,
    ),
    "biometrics.txt": (
        "File Name: a.log\nChannel 1: 'R TA', 120 values, engineering units: mV, no filters.\n"
        "Channel 2: 'R SOL', 120 values, engineering units: mV, no filters.\n"
        "Channel 5: 'Knee', 6 values, engineering units: deg, no filters, "
        "extrapolated from 50 to 1000 samples per second.\n\n" + tabbed(TA, SOL, FORCE / 10),
        1,
    ),
    "emgworks_bare.csv": (
        "X [],R TA: EMG 1 [V],X [],R TA: Acc 1.X [g],X [],R SOL: EMG 2 [V]\n"
        + lines(TIMES, TA, np.r_[_SLOW_TIMES, np.zeros(108)], np.r_[_ACC, np.zeros(108)], TIMES, SOL),
        1,
    ),
    "discover_1_4.csv": (
        _DISCOVER + "R TA (70001), , R SOL (70002)\nsensor mode: 50, , sensor mode: 40\n"
        "EMG 1 (mV) - (1000 Hz), ACC X (G) - (100 Hz), EMG 1 (mV) - (1000 Hz)\n"
        + lines(TA, _ACC, SOL, separator=", "),
        1,
    ),
    "noraxon_old.txt": (
        "Name\twalk\nFrequency\t1000\nDate\t12.03.2014 10:11\n\nTime,ms\tRT TIB.ANT.,uV\tRT SOLEUS,uV\n"
        + tabbed(_COUNT, TA, SOL),
        1,
    ),
    "nexus_named_devices.csv": (
        "Devices\n1000\n,,Imported Trigno IMU 2.0 #2 - R TA,Imported Trigno IMU 2.0 #2 - R SOL\n"
        "Frame,Sub Frame,IM EMG1,IM EMG2\n,,V,V\n" + lines(_COUNT // 10 + 1, _COUNT % 10, TA, SOL),
        1,
    ),
    "workstation.csv": (
        "Date,1/2/2005\nType,Walk\n\nANALOG\n1000.0,Hz\nSample #,RTA,RSOL\nUnits,V,V\n"
        + lines(_COUNT + 1, TA, SOL),
        1,
    ),
    "qualisys_numbered_a.tsv": (
        "NO_OF_SAMPLES\t120\nFREQUENCY\t1000\nCHANNEL_NAMES\tR_TA\tR_SOL\n\nSAMPLE\tTIME\tCH1\tCH2\n"
        + tabbed(_COUNT + 1, TIMES, TA, SOL),
        1,
    ),
    "labchart.txt": (
        "Interval=\t0.001 s\nTimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\tR TA\tR SOL\n"
        "Range=\t2.000 V\t10.000 V\nUnitName=\t*\tmV\nTopValue=\t*\t5\n" + tabbed(TIMES, TA, SOL),
        1,
    ),
    "biopac.txt": (
        "walk.acq\n1 msec/sample\n2 channels\nR TA\nmV\nR SOL\nmV\nmin\tCH1\tCH2\t\n\t120\t120\t\n"
        + tabbed((TIMES / 60).round(6), TA, SOL, end="\t"),
        1,
    ),
    "visual3d.txt": (
        "\twalk.c3d\twalk.c3d\twalk.c3d\n\tANALOGTIME\tR_TA\tR_SOL\n\tFRAME_NUMBERS\tANALOG\tANALOG\n"
        "\tORIGINAL\tORIGINAL\tORIGINAL\nITEM\t0\t0\t0\n" + tabbed(_COUNT + 1, TIMES, TA, SOL),
        1,
    ),
    "megawin.asc": (
        "MegaWin ASCII file\n\n[DEFINITIONS]\nChannelCount=2\nSamplingFreq=1000\n\n"
        "[SOURCE NAMES]\nTibialis anterior muscle\nSoleus muscle\n\n[SIDE INFO]\nR\nR\n\n"
        "[UNITS]\nuV\nuV\n\n[DATA]\n" + tabbed(TA, SOL, end="\t"),
        1,
    ),
    "colons.txt": (
        "walk 01\n\nTime(s)\tR.Tibialis Anterior(uV):\tR.Soleus(uV):\t\n" + tabbed(TIMES, TA, SOL, end="\t"),
        1,
    ),
}

_CORNERS = {"POSX_POSY": (600, 400), "NEGX_POSY": (0, 400), "NEGX_NEGY": (0, 0), "POSX_NEGY": (600, 0)}
WITHOUT_EMG = {
    "qualisys_f.tsv": "NO_OF_SAMPLES\t120\nFREQUENCY\t1000\nFORCE_PLATE_NAME\tFront\n"
    + "".join(
        f"FORCE_PLATE_CORNER_{name}_{axis}\t{value}\n"
        for name, corner in _CORNERS.items()
        for axis, value in zip("XYZ", (*corner, 0), strict=True)
    )
    + tabbed(FORCE / 10, FORCE / 20, FORCE, *[0 * FORCE] * 6),
    "qualisys.tsv": "NO_OF_FRAMES\t12\nNO_OF_MARKERS\t1\nFREQUENCY\t100\nDATA_INCLUDED\t3D\n"
    "EVENT\tRHS\t3\t0.02\nMARKER_NAMES\tRHEE\nFrame\tTime\tRHEE X\tRHEE Y\tRHEE Z\n"
    + tabbed(np.arange(1, 13), _SLOW_TIMES, *_HEEL),
    "markers.trc": "PathFileType\t4\t(X/Y/Z)\tm.trc\nDataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\n"
    "100\t100\t12\t1\tmm\nFrame#\tTime\tRHEE\t\t\n\t\tX1\tY1\tZ1\n\n"
    + tabbed(np.arange(1, 13), _SLOW_TIMES, *_HEEL),
}
EVERY_TEXT = {name: text for name, (text, _) in WITH_EMG.items()} | WITHOUT_EMG
