"""Where the frames are and how many there are, from a header and parameters that often disagree."""

from dataclasses import dataclass

from ...analysis.errors import InputError
from .numbers import Processor
from .parameters import Parameters

BLOCK = 512
_WRAP = 65_536  # the header counts frames in 16 bits


@dataclass(frozen=True)
class FrameLayout:
    processor: Processor
    data_start: int  # in bytes
    points: int
    analogs: int
    subframes: int  # analog samples in one frame
    point_scale: float  # negative when values are stored as floats
    point_rate_hz: float
    first_frame: int
    frames: int
    warnings: tuple[str, ...] = ()

    @property
    def is_float(self) -> bool:
        return self.point_scale < 0

    @property
    def analog_rate_hz(self) -> float:
        return self.point_rate_hz * self.subframes

    @property
    def start_s(self) -> float:
        return (self.first_frame - 1) / self.point_rate_hz


def damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name} is damaged.", cause, "Export it again from the recording system.")


def cut_short(name: str, cause: str) -> InputError:
    return InputError(
        f"{name} is cut short.", cause, "Copy it again from the recording computer, or export it again."
    )


def find_layout(
    name: str, size: int, padding: int, header: bytes, parameters: Parameters, processor: Processor
) -> FrameLayout:
    """`padding` is the number of zero bytes that end the file's last block."""
    _, points, analog_values, first, last, _, _, _, data_block, subframes = processor.unsigned(header[:20])
    header_scale, _, header_rate = processor.floats_from(header[12:24]).tolist()
    data_block = data_block or parameters.count("POINT:DATA_START") or 0
    if data_block < 2:
        raise damaged(name, "Its header does not say where the data begin.")
    data_start = (data_block - 1) * BLOCK
    if size < data_start:
        raise cut_short(name, "It ends before its first frame.")

    used = parameters.count("ANALOG:USED")
    analogs = analog_values // max(subframes, 1) if used is None else used
    scale = parameters.number("POINT:SCALE") or header_scale
    by_rates = _subframes_by_rates(parameters, header_rate)
    from_header = analog_values // analogs if analogs else 0

    def fills_file(subframes: int) -> bool:
        stored = (last - first + 1) % _WRAP * (4 * points + analogs * subframes) * (4 if scale < 0 else 2)
        return 0 <= size - data_start - stored <= BLOCK

    # Some writers put the number of channels, not of values in a frame, in the header's third word.
    counts_channels = analog_values == analogs and (by_rates == subframes or fills_file(subframes))
    if analogs and by_rates and fills_file(by_rates) and not fills_file(from_header):
        subframes = by_rates
    elif analogs * subframes % _WRAP != analog_values and not counts_channels:
        if analog_values and (not analogs or analog_values % analogs):
            raise damaged(name, "Its header and its parameters disagree about the analog channels.")
        subframes = from_header
    analogs = analogs if subframes else 0

    rate_hz, warnings = _point_rate(name, parameters, header_rate, subframes if analogs else 0)
    frame_bytes = (4 * points + analogs * subframes) * (4 if scale < 0 else 2)
    if not frame_bytes:
        raise InputError(f"{name} holds no signals.", "It has neither analog channels nor markers.")

    first, frames = _frame_range(parameters, first, last, size - data_start, frame_bytes, padding)
    present = (size - data_start) // frame_bytes
    if frames == present + 1 and present:  # some writers count one frame too many
        warnings.append("The last frame is missing from the file.")
        frames = present
    if frames > present:
        raise cut_short(name, f"Its header promises {frames:,} frames, but it holds {present:,}.")
    if frames < 1:
        raise InputError(f"{name} holds no frames.", "The recording is empty.", "Export it again.")
    return FrameLayout(
        processor, data_start, points, analogs, subframes, scale, rate_hz, first, frames, tuple(warnings)
    )


def _subframes_by_rates(parameters: Parameters, header_rate: float) -> int:
    """The analog samples in a frame that the stated rates give, or 0 if they give no whole number."""
    ratio = (parameters.number("ANALOG:RATE") or 0) / (parameters.number("POINT:RATE") or header_rate or 1)
    return round(ratio) if 0.5 < ratio < _WRAP and abs(ratio - round(ratio)) < 0.01 else 0


def _point_rate(
    name: str, parameters: Parameters, in_header: float, subframes: int
) -> tuple[float, list[str]]:
    analog_rate = parameters.number("ANALOG:RATE") or 0.0
    from_analog = analog_rate / subframes if subframes else 0.0
    rates = [
        rate for rate in (parameters.number("POINT:RATE") or 0.0, in_header, from_analog) if 1e-3 < rate < 1e7
    ]
    if not rates:
        raise damaged(name, "It states no frame rate.")
    # The rate is stored three times over; take the one that most of them agree on.
    rate = max(rates, key=lambda rate: sum(abs(rate - other) <= 1e-3 * rate for other in rates))
    rate = float(f"{rate:.7g}")  # 59.94, without the noise of single precision
    if from_analog and abs(from_analog - rate) > 1e-3 * rate:
        return rate, [
            f"The file states an analog rate of {analog_rate:g} Hz, but its frames give "
            f"{rate * subframes:g} Hz, which was used. Check the rate in the recording system."
        ]
    return rate, []


def _trial_frame(parameters: Parameters, name: str) -> int:
    """A frame number that is stored as a low and a high word."""
    words = [int(word) % _WRAP for word in parameters.numbers(name)[:2] if abs(word) < _WRAP]
    return sum(word * _WRAP**place for place, word in enumerate(words))


def _frame_range(
    parameters: Parameters, first: int, last: int, data_bytes: int, frame_bytes: int, padding: int
) -> tuple[int, int]:
    """The first frame's number, and the number of frames."""
    start, end = (_trial_frame(parameters, f"TRIAL:ACTUAL_{which}_FIELD") for which in ("START", "END"))
    saturated = last == _WRAP - 1
    # Editors leave the TRIAL fields stale, so they count only where the header has run out of bits.
    if end >= _WRAP and end >= start > 0 and (saturated or last == end % _WRAP):
        return start, end - start + 1

    stated = parameters.count("POINT:FRAMES") or 0
    long_frames = parameters.count("POINT:LONG_FRAMES") or 0
    in_header = (last - first + 1) % _WRAP
    present = data_bytes // frame_bytes
    first = max(first, 1)
    if (most := max(stated, long_frames)) >= _WRAP:
        return first, most

    def fills_file(frames: int) -> bool:
        return 0 <= data_bytes - frames * frame_bytes <= BLOCK

    counts = (stated, long_frames) if saturated else (in_header, stated, long_frames)
    for frames in counts:
        unwrapped = frames + (present - frames) // _WRAP * _WRAP
        if frames and unwrapped > 0 and fills_file(unwrapped):
            return first, unwrapped
    if saturated and not 0 < stated < _WRAP - 1:
        return first, max(-(-(data_bytes - padding) // frame_bytes), in_header)
    return first, stated if saturated else in_header or stated
