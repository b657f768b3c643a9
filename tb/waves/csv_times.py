"""The time column of a CSV file, as ticks."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from frontporch.models.block import Column

from .csv_cells import BadLineError, Cells
from .wave import UNITS_S

_WORDS = {"seconds": "s", "sec": "s", "milliseconds": "ms", "microseconds": "us"}
_WORDS |= {"nanoseconds": "ns", "picoseconds": "ps", "femtoseconds": "fs"}
_UNIT = "|".join([*_WORDS, *UNITS_S])
_TIME = re.compile(rf"(?:time|timestamp|t)(?: unit)?[\W_]*({_UNIT})?\W*|({'|'.join(_WORDS)})")
_COUNT = re.compile(r"samples?(?:[\W_]*(?:in buffer|number|index|no))?\W*|index|time unit.*|")
_DATE = re.compile(rb"\s*\d{4}-\d\d-\d\d[T ]")
_TICKS_S = (1e-9, 1e-10, 1e-11, 1e-12)
"""Where no sample rate is stated, a tick is the first of these that the times are multiples of."""
_EXACT = 1 << 53
"""The whole numbers that a float holds."""


def _plain(label: str) -> str:
    return label.lower().replace("µ", "u").replace("μ", "u")


def is_time_label(label: str) -> bool:
    """Whether a first column with this label holds times, or the numbers of samples."""
    return bool(_TIME.fullmatch(_plain(label)) or _COUNT.fullmatch(_plain(label)))


def counts_up(head: Cells) -> bool:
    """Whether a first column with no label can only be the time."""
    texts, _ = head.distinct(0)
    return len(head.lines) > 2 and len(texts) > max(2, len(head.lines) // 2)


class Times:
    """Reads the first column. `tick_s` is 0 if its unit is not known.

    `head` is the first rows, and `rate_hz` the stated sample rate or 0. With a rate, a tick is a
    sample. The ticks are the file's own times, unless those are dates or start before 0.
    """

    def __init__(self, label: str, head: Cells, rate_hz: float, *, is_sigrok: bool) -> None:
        first = bytes(head.column(0)[0])
        self._first_date = None
        if _DATE.match(first):
            self._first_date = _converted(head, _dates)[0]
        times = self._numbers(head)
        are_whole = bool((times == np.rint(times)).all())
        unit_s = self._unit_s(label, are_whole)
        self.is_in_seconds = unit_s == 1
        self.is_one_a_sample = bool(rate_hz) or bool(label and _COUNT.fullmatch(_plain(label)))
        """Whether a tick is known to be a sample."""
        self.tick_s = 1 / rate_hz if rate_hz else 0.0
        self.notes: list[str] = []
        if is_sigrok and are_whole and not _COUNT.fullmatch(_plain(label or "time")):
            self._scale = self._sigrok_scale(times, unit_s, rate_hz)
        elif unit_s and rate_hz:
            self._scale = unit_s * rate_hz
        elif unit_s:
            spans_s = (times - times[0]) * unit_s
            fits = (t for t in _TICKS_S if (abs(spans_s / t - np.rint(spans_s / t)) < 0.01).all())
            self.tick_s = next(fits, _TICKS_S[-1])
            self._scale = unit_s / self.tick_s
        else:
            self._scale = 1.0
        if unit_s == 1 and self._first_date is None and not stated_unit(label):
            self.notes.append("the times have no unit, and are taken as seconds")
        self._first = float(times[0])
        self._first_tick = max(0.0, np.rint(self._first * self._scale))
        if self._first < 0 or self._first_date is not None:
            self.notes.append(f"times count from the file's first, {first.decode().strip()}")

    def _unit_s(self, label: str, are_whole: bool) -> float:
        if self._first_date is not None:
            return 1
        return stated_unit(label) or (0 if are_whole else 1)

    def _sigrok_scale(self, times: Column, unit_s: float, rate_hz: float) -> float:
        """Samples to a unit. libsigrok 0.5 adds up a period that it has cut to a whole number.

        At 24 MHz its times are 41, 82, 123 ns, which is 1.6 % short. Later releases start at 0,
        and are right. The unit is the largest of s, ms, us and so on that is within a period.
        """
        if rate_hz:
            units = (unit for unit in UNITS_S.values() if unit * rate_hz < 1 + 1e-9)
            period = 1 / ((unit_s or next(units, 1e-15)) * rate_hz)
            cut = max(1, int(period + 1e-9))
            return 1 / period if (times % cut).any() else 1 / cut
        if times[0] > 0 and not (times % times[0]).any():
            self.is_one_a_sample = True
            self.notes.append(
                "sigrok rounds its times down, and the file states no sample rate, so no rate is "
                "measured; export it with its header"
            )
            return 1 / float(times[0])
        self.tick_s = unit_s
        return 1

    def ticks(self, cells: Cells) -> Column:
        """The tick of each row."""
        with np.errstate(over="ignore", invalid="ignore"):
            ticks = np.rint((self._numbers(cells) - self._first) * self._scale) + self._first_tick
        if not (is_exact := abs(ticks) < _EXACT).all():
            line = cells.lines[np.argmin(is_exact)]
            raise BadLineError(line, "has too large a time", "export times that start near 0")
        return ticks.astype(np.int64)

    def _numbers(self, cells: Cells) -> Column:
        if self._first_date is None:
            return _converted(cells, _floats)
        return (_converted(cells, _dates) - self._first_date) / 1e9


def stated_unit(label: str) -> float:
    """The seconds in the unit of a label such as `Time [us]`; 0 if it is no such label."""
    match = _TIME.fullmatch(_plain(label))
    unit = (match[1] or match[2] or "") if match else ""
    return UNITS_S.get(_WORDS.get(unit, unit), 0)


def _floats(column: Column) -> Column:
    letters = column.view(np.uint8)
    pointed = np.where(letters == ord(","), np.uint8(ord(".")), letters).view(column.dtype)
    numbers = pointed.astype(np.float64)
    if not (abs(numbers) < _EXACT).all():
        raise ValueError("no time")
    return numbers


def _dates(column: Column) -> Column:
    """ISO 8601 dates as nanoseconds. The zone is the same throughout a capture, and is left off."""
    column = np.strings.strip(column, b"Z \t")
    at = np.strings.str_len(column) - len("+00:00")
    letters = column.view(np.uint8).reshape(len(column), -1).copy()
    has_zone = np.isin(letters[np.arange(len(column)), np.maximum(at, 0)], list(b"+-"))
    letters[has_zone[:, None] & (np.arange(letters.shape[1]) >= at[:, None])] = 0
    with warnings.catch_warnings(action="ignore"):  # numpy warns of a zone in any other form.
        dates = letters.view(column.dtype).ravel().astype("U").astype("datetime64[ns]")
    if np.isnat(dates).any():
        raise ValueError("no date")
    return dates.view(np.int64)


def _converted(cells: Cells, convert: Callable[[Column], Column]) -> Column:
    column = cells.column(0)
    try:
        return convert(column)
    except ValueError:
        low, high = 0, len(column)  # The first cell that fails lies in this range.
        while high - low > 1:
            middle = (low + high) // 2
            try:
                convert(column[low:middle])
                low = middle
            except ValueError:
                high = middle
        shown = column[low].decode("latin-1").strip()[:40]
        raise BadLineError(cells.lines[low], f"has {shown!r} for a time") from None
