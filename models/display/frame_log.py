"""What is kept of the frames that have gone by: where they were, and which timings they had."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..finding import Finding
from ..video import Mode
from . import rules
from .frame import Place
from .geometry import Reading
from .judge import describe
from .standard import SLIP, Syncs


@dataclass
class Timing:
    """One timing, where it was first seen, and how many frames had it."""

    mode: Mode
    syncs: Syncs
    guide: Mode | None
    assumed: frozenset[str]
    first_frame: int
    first_cycle: int
    frames: int = 0


class FrameLog:
    """Grows only when the timing changes or a frame is missed, not with the number of frames."""

    def __init__(self, has_de: bool) -> None:
        self.frames = 0
        self._has_de = has_de
        self._timings: dict[Mode | Syncs, Timing] = {}
        self._series: list[tuple[int, int, Mode]] = []
        """Each run of like frames: its first cycle, its first frame and its mode."""

    def add(self, picture: Reading) -> bool:
        """Record the next frame, and say whether it is where the ones before it predicted."""
        mode = picture.mode
        # Without DE the active area is an estimate, which a later picture may improve.
        timing = self._timings.setdefault(
            mode if self._has_de else picture.syncs,
            Timing(
                mode,
                picture.syncs,
                picture.guide,
                picture.assumed,
                self.frames,
                picture.start_cycle,
            ),
        )
        timing.mode, timing.guide, timing.assumed = mode, picture.guide, picture.assumed
        timing.frames += 1
        predicted = self.locate(picture.start_cycle) == (self.frames, 0, 0)
        if not predicted or mode != self._series[-1][2]:
            ahead = (mode.v_sync + mode.v_back) * mode.h_total + mode.h_sync + mode.h_back
            self._series.append((picture.start_cycle - ahead, self.frames, mode))
            predicted = False
        self.frames += 1
        return predicted

    @property
    def usual(self) -> Timing | None:
        """The timing of most frames; the later one if there is a tie."""
        return max(self._timings.values(), key=lambda t: (t.frames, t.first_frame), default=None)

    def locate(self, cycle: int) -> Place | None:
        """The place of a cycle, or None if it is before the first frame."""
        index = bisect_right(self._series, cycle, key=lambda series: series[0])
        if not index:
            return None
        start, first_frame, mode = self._series[index - 1]
        frames, rest = divmod(cycle - start, mode.frame_cycles)
        line, clock = divmod(rest, mode.h_total)
        second = mode.interlaced and line >= mode.v_total // 2
        line -= mode.v_sync + mode.v_back + second * (mode.v_total - mode.v_total // 2)
        row = 2 * line + second if mode.interlaced else line
        return Place(first_frame + frames, row, clock - mode.h_sync - mode.h_back)

    def all_in_blanking(self, cycles: Column) -> bool:
        """Whether none of some cycles of the latest frames is in a picture, its rim aside."""
        start, _, mode = self._series[-1]
        lines, clocks = np.divmod((cycles - start) % mode.frame_cycles, mode.h_total)
        columns = clocks - mode.h_sync - mode.h_back
        rows = lines % -(-mode.v_total // (1 + mode.interlaced)) - mode.v_sync - mode.v_back
        across = (columns >= SLIP) & (columns < mode.h_active - SLIP)
        return not (across & (rows >= 0) & (rows < mode.v_active // (1 + mode.interlaced))).any()

    def changes(self) -> Iterator[Finding]:
        """A finding for each timing other than the usual one."""
        usual = self.usual
        for timing in self._timings.values():
            if usual is None or timing is usual:
                continue
            settling = (timing.first_frame, timing.frames) == (0, 1) and usual.frames > 1
            yield rules.UNSTABLE_FRAME.broken(
                f"frame {timing.first_frame} is {describe(timing.mode)}, "
                f"where others are {describe(usual.mode)}",
                severity="warning" if settling else "error",
                cycle=timing.first_cycle,
                measured=describe(timing.mode),
                expected=describe(usual.mode),
                cause="the counters leave reset at other values than they wrap to"
                if settling
                else "the frame counter is reset or held by something other than its end count",
                count=timing.frames,
            )
