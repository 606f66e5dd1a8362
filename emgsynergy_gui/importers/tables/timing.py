"""The clock of a table's rows: from its time column, from a stated rate, or by asking."""

from dataclasses import replace

import numpy as np

from ..options import USUAL_RATE_HZ, NeedsAnswer, TimeUnit, rate_question
from .body import Column
from .clock import Clock, first_step_back, fit_clock, typical_step
from .labels import SECONDS_IN, time_unit
from .preamble import mentioned_rate
from .table import TextTable

_EPOCH_S = 1e8  # later than this, times count from 1970 rather than from the start of a trial


def clock_without_times(table: TextTable, stated_hz: float | None) -> Clock:
    if rate := stated_hz or table.options.rate_hz:
        return Clock(rate)
    question = rate_question(table.name, table.options, table.preview())
    if mention := mentioned_rate(table):
        question.cause = f"It has no time column, though its notes mention “{mention[0]}”."
        question.guess = replace(question.guess, rate_hz=mention[1])
    raise question


def clock_from_times(table: TextTable, column: Column, unit: str, stated_hz: float | None) -> Clock:
    """`unit` is the time unit that the file states, if any."""
    typed = {"s" if name == "clock" else time_unit(name) for name in column.units}
    unit = unit or (len(typed) == 1 and typed.pop()) or table.options.time_unit or ""
    times = column.values
    if unit == "none" or column.count < 2 or not typical_step(times):
        start_s = float(np.nan_to_num(times[0])) * SECONDS_IN.get(unit, 0)
        return replace(clock_without_times(table, stated_hz), start_s=start_s)
    assumed = ""
    if not unit:
        unit, assumed = _infer_unit(table, column, stated_hz or table.options.rate_hz)
        if unit == "none":
            return clock_without_times(table, stated_hz)
    clock = fit_clock(times, SECONDS_IN[unit], stated_hz)
    if clock is None:
        return _clock_despite_times(table, column, SECONDS_IN[unit], stated_hz)
    if clock.start_s > _EPOCH_S or ("clock" in column.units and clock.start_s >= 3600):
        uneven = None if clock.uneven_s is None else clock.uneven_s - clock.start_s
        clock = replace(clock, start_s=0.0, uneven_s=uneven)
    given = table.options.rate_hz
    if given and abs(given / clock.rate_hz - 1) > 0.01:
        assumed = f"The file's own times give {clock.rate_hz:g} Hz, so {given:g} Hz was not used."
    return replace(clock, warning=f"{assumed} {clock.warning}".strip())


def _infer_unit(table: TextTable, column: Column, rate_hz: float | None) -> tuple[str, str]:
    """The unit of times that state none, and a warning if it was assumed."""
    step = typical_step(column.values)
    if rate_hz:
        for unit, seconds in SECONDS_IN.items():
            if abs(step * seconds * rate_hz - 1) < 0.02:
                return unit, ""
    last = float(np.nanmax(column.values))
    if 3e-5 < step < 0.06 and not (rate_hz and last == 1):
        return "s", ""
    if rate_hz:
        return "none", ""
    if 0.2 < step < 0.99 and not 99 <= last <= 101:  # 0 to 100 is more likely a percentage of the cycle
        return "ms", "The time column has no unit. Its steps fit only milliseconds, so it was read as such."
    guess: TimeUnit = "min" if step <= 3e-5 else "s" if step < 0.2 else "ms" if step < 50 else "us"
    raise NeedsAnswer(
        f"{table.name} does not state the unit of its time column.",
        f"The times rise in steps of {step:g}, which may be seconds, milliseconds or a count of samples.",
        "Choose the unit, or give the sampling rate (on the command line: --rate HZ).",
        topic="time_unit",
        guess=replace(table.options, time_unit=guess),
        preview=table.preview(),
    )


def _clock_despite_times(table: TextTable, column: Column, seconds: float, stated_hz: float | None) -> Clock:
    row = first_step_back(column.values)
    fault = "have long pauses" if row is None else f"go backwards at data row {row + 1:,}"
    if rate := table.options.rate_hz or stated_hz:
        start = float(np.nan_to_num(column.values[0])) * seconds
        warning = f"The times {fault}. They were ignored, and the rows taken as consecutive at {rate:g} Hz."
        return Clock(rate, start if abs(start) < _EPOCH_S else 0.0, warning=warning)
    guess = float(f"{1 / (typical_step(column.values) * seconds):.5g}")
    raise NeedsAnswer(
        f"The times in {table.name} {fault}.",
        "The file may be damaged, or hold several recordings one after another.",
        "Correct the file, or give a sampling rate to take the rows as consecutive (--rate HZ).",
        topic="rate",
        guess=replace(table.options, rate_hz=guess if 0.01 < guess < 1e6 else USUAL_RATE_HZ),
        preview=table.preview(),
    )
