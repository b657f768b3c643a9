"""Finds a picture that moves further in each frame, as when a read address is never rewound."""

from collections.abc import Sequence

import numpy as np

from frontporch.models.block import Column
from frontporch.models.wording import counted

from ..subsampling import Leeway, luma_of

_MAX_TRIED = 8
"""How many of the offsets that fit on average are tried pixel by pixel."""

_ROUNDING = 0.01
"""More than the FFT's rounding adds to a sum of squared differences."""


class Creep:
    """Follows the frames' offsets from the `expected` planes, in pixels of raster order.

    A frame at offset n shows the picture's pixel n first. What it shows beyond the picture's start
    or end is not predicted. The first two frames give the step, and all later ones must keep to it.
    """

    def __init__(self, expected: Sequence[Column], leeway: Leeway) -> None:
        self._expected, self._leeway = expected, leeway
        self._size, self._width = expected[0].size, expected[0].shape[1]
        self._frames = self._first = self._step = 0
        self._ruled_out = False

    def add(self, number: int, observed: Sequence[Column]) -> None:
        """Take the wrong frame `number`. The frames that were left out before it were right."""
        self._catch_up(number)
        self._take(observed)

    def cause(self, frames: int) -> str | None:
        """The creep that all the `frames` show, if there is one."""
        self._catch_up(frames)
        if self._ruled_out or not self._step:
            return None
        lines, pixels = divmod(abs(self._step), self._width)
        if pixels:
            way, amount = "left" if self._step > 0 else "right", counted(abs(self._step), "pixel")
        else:
            way, amount = "up" if self._step > 0 else "down", counted(lines, "line")
        return (
            f"the picture creeps {way} by {amount} in each frame, as when its read address is not "
            "reset between frames (explains every mismatch)"
        )

    def _catch_up(self, frames: int) -> None:
        while self._frames < frames and not self._ruled_out:
            self._take(self._expected)

    def _take(self, observed: Sequence[Column]) -> None:
        if self._ruled_out:
            return
        due = self._first + self._frames * self._step
        offset = due if self._fits(observed, due) else None
        if offset is None and self._frames < 2:
            offset = self._nearest_offset(observed, due)
        if offset is None or (self._frames == 1 and offset == due):
            self._ruled_out = True
        elif self._frames == 0:
            self._first = offset
        elif self._frames == 1:
            self._step = self._shortest(offset - self._first)
        self._frames += 1

    def _shortest(self, offset: int) -> int:
        """The same offset, counted the shorter way round the picture."""
        return (offset + self._size // 2) % self._size - self._size // 2

    def _fits(self, observed: Sequence[Column], offset: int) -> bool:
        """Whether the frame is at `offset`. A flat area would fit anywhere, so it does not."""
        offset = self._shortest(offset)
        kept = slice(max(-offset, 0), self._size - max(offset, 0))
        if all(np.ptp(plane.ravel()[kept]) <= self._leeway.tolerance for plane in observed):
            return False
        moved = [np.roll(plane, -offset) for plane in self._expected]
        return not self._leeway.wrong(moved, observed).ravel()[kept].any()

    def _nearest_offset(self, observed: Sequence[Column], near: int) -> int | None:
        """An offset that fits, as close to `near` as may be."""
        # 4:2:2 leaves luma as it is, so luma narrows the search on any wire.
        ours, theirs = (
            luma_of(planes, self._leeway.matrix or "bt601").ravel().astype(np.float64)
            for planes in (self._expected, observed)
        )
        offsets = np.arange(-(self._size // 2), (self._size + 1) // 2)
        errors, overlap = _squared_errors(ours, theirs, offsets), self._size - abs(offsets)
        close = errors <= overlap * self._leeway.tolerance**2 + _ROUNDING
        distance = abs(offsets[close] - near)
        tried: set[int] = set()
        for ranking in (distance, errors[close] / overlap[close]):
            tried.update(offsets[close][np.argsort(ranking)[:_MAX_TRIED]].tolist())
        by_distance = sorted(tried, key=lambda offset: (abs(offset - near), offset))
        return next((offset for offset in by_distance if self._fits(observed, offset)), None)


def _squared_errors(ours: Column, theirs: Column, offsets: Column) -> Column:
    """For each offset n, the sum of (ours[i + n] - theirs[i]) squared, wherever both exist."""
    size, ahead, behind = len(ours), offsets.clip(min=0), (-offsets).clip(min=0)
    padded = 1 << (size + size // 2).bit_length()
    products = np.fft.irfft(np.fft.rfft(ours, padded) * np.fft.rfft(theirs, padded).conj())
    # Long sums lose their low digits in 64 bits.
    our_sums, their_sums = (
        np.append(0, np.cumsum(v**2, dtype=np.longdouble)) for v in (ours, theirs)
    )
    squares = (
        our_sums[size - behind] - our_sums[ahead] + their_sums[size - ahead] - their_sums[behind]
    )
    return np.asarray(squares - 2 * products[offsets], np.float64)
