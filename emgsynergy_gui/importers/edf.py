"""EDF, EDF+ and BDF, with annotations as events."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..analysis.recording import Channel, Event, Recording
from .event_names import noted_event
from .limits import MAX_CHANNELS, check_shape
from .options import ReadOptions
from .person import person_name

_EDF, _BDF = b"0       ", b"\xffBIOSEMI"
_HEADER_BYTES = 256  # for the file, and again for each signal
_BEFORE_SAMPLE_COUNT = 216  # of each signal's header bytes
_EXPORT_AGAIN = "Copy it again from the recording computer, or export it again."


def matches(head: bytes, path: Path) -> bool:
    # A space-separated table may begin with a zero too, but it has line breaks.
    return head.startswith(_BDF) or (head.startswith(_EDF) and not set(head[:_HEADER_BYTES]) & set(b"\r\n"))


def read(path: Path, options: ReadOptions) -> Recording:
    import edfio

    with path.open("rb") as stream:
        header = stream.read(_HEADER_BYTES * (MAX_CHANNELS + 1))
    is_bdf = header.startswith(_BDF)
    source = _whole_records(path, header)
    warnings: list[str] = []
    try:
        # Not lazily: on Windows a mapped file could not be moved or deleted.
        read_file = edfio.read_bdf if is_bdf else partial(edfio.read_edf, lazy_load_data=False)
        file: Any = read_file(source, header_encoding="latin-1")
        if file.reserved[3:5] == "+D" and not file.is_continuous:
            raise InputError(
                f"{path.name} has pauses in its recording.",
                "It is a discontinuous EDF+ file, and joining its parts would misplace samples in time.",
                "Export each continuous stretch as a file of its own.",
            )
        channels = tuple(_channel(signal, warnings) for signal in file.signals if signal.sampling_frequency)
    except InputError:
        raise
    except (ValueError, ArithmeticError, LookupError) as error:
        raise _damaged(path, str(error)) from error
    events: tuple[Event, ...] = ()
    try:
        events = tuple(noted_event(note.text, note.onset) for note in file.annotations)
    except (ValueError, ArithmeticError, LookupError):
        warnings.append("The file's annotations are damaged, so its stored events were left out.")
    recorded_on = ""
    with suppress(ValueError):  # anonymised or malformed
        recorded_on = file.recording.startdate.isoformat()
    subject, others = _names(file)
    return Recording(
        path.name,
        "bdf" if is_bdf else "edf",
        channels,
        events,
        warnings=tuple(dict.fromkeys(warnings)),
        recorded_on=recorded_on,
        subject_name=subject,
        other_names=others,
    )


def _names(file: Any) -> tuple[str, tuple[str, ...]]:
    """EDF+ gives a code, sex, birth date and name, with X for unknown. Plain EDF has free text."""
    text = _text(file.local_patient_identification)
    fields = text.split()
    if len(fields) < 4 or fields[1] not in ("F", "M", "X"):
        return person_name(text), ()
    name, code = person_name(fields[3].replace("_", " ")), person_name(fields[0])
    return name or code, (code,) if name and code else ()


def _damaged(path: Path, details: str) -> InputError:
    return InputError(f"{path.name} is damaged.", "Its header cannot be read.", _EXPORT_AGAIN, details)


def _whole_records(path: Path, data: bytes) -> Path | bytes:
    """The file up to its last whole record, once its header has been checked against its size."""
    size = path.stat().st_size
    try:
        header_bytes, stated, count = int(data[184:192]), int(data[236:244]), int(data[252:256])
        check_shape(path.name, count)
        if size < header_bytes:
            raise InputError(f"{path.name} is cut short.", "It ends inside its header.", _EXPORT_AGAIN)
        start = _HEADER_BYTES + count * _BEFORE_SAMPLE_COUNT
        lengths = [int(data[place : place + 8]) for place in range(start, start + 8 * count, 8)]
        if (
            header_bytes != _HEADER_BYTES * (count + 1)
            or min(lengths) < 0
            or not 0 < float(data[244:252]) < 1e6
        ):
            raise ValueError("The header contradicts itself.")
        record_bytes = sum(lengths) * (3 if data.startswith(_BDF) else 2)
        present = (size - header_bytes) // record_bytes
    except InputError:
        raise
    except (ValueError, ZeroDivisionError) as error:
        raise _damaged(path, str(error)) from error
    if present < max(stated, 1):
        cause = f"Its header promises {max(stated, 1):,} blocks of data, but it holds {present:,}."
        raise InputError(f"{path.name} is cut short.", cause, _EXPORT_AGAIN)
    records = stated if stated > 0 else present  # −1 while a recording is still being written
    check_shape(path.name, 1, records * sum(lengths))
    end = header_bytes + records * record_bytes
    if (records, end) == (stated, size):
        return path
    return b"".join((data[:236], b"%-8d" % records, memoryview(path.read_bytes())[244:end]))


def _text(field: str) -> str:
    """The standard asks for ASCII; writers use UTF-8 or Latin-1 for µ and accents."""
    try:
        return field.encode("latin-1").decode("utf-8").strip()
    except UnicodeError:
        return field.strip()


def _channel(signal: Any, warnings: list[str]) -> Channel:
    label, unit = _text(signal.label), _text(signal.physical_dimension)
    samples = signal.digital.astype(float)
    physical, digital = signal.physical_max - signal.physical_min, signal.digital_max - signal.digital_min
    if digital and 0 < abs(physical) < 1e30:
        samples = (samples - signal.digital_min) * (physical / digital) + signal.physical_min
    else:
        if samples.min() < samples.max():  # a channel that never changed is written without one
            warnings.append(f"{label} has no calibration; its values are as stored.")
        unit = ""
    return Channel(label, samples, signal.sampling_frequency, 0.0, unit, _text(signal.transducer_type))
