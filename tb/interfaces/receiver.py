"""What every receiver is told, what it hands out, and what they all do alike."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display import Frame, Place
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.video import Mode
from frontporch.models.video.formats import Format

from ..results.result import Run
from .rows import MAX_HELD_ROWS, TICK, Timeline, period_of
from .watchdog import Timeouts, Watchdog

YCBCR_TOLERANCE = 3
"""The steps by which rounding to 8-bit YCbCr and back can move a colour."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Picture:
    """One frame's `pixels`, with what it takes to compare them. Grey ones have no third axis."""

    pixels: Column
    bits: tuple[int, ...]
    """The depth of red, green and blue."""
    frame: Frame | None = None
    """Its place and timing, if it came in a raster."""
    tolerance: int = 0
    """The steps by which the wire itself may move a colour."""
    subsampled: str | None = None
    """The colour matrix, if the wire is 4:2:2."""
    candidates: Mapping[str, Column] = field(default_factory=dict)
    """What it is in each reading of the pins, if they allow several."""

    def recoloured(self, convert: Callable[[Column], Column], **changes: Any) -> "Picture":
        """This picture with `convert` applied to its colours, in the blanking too."""
        pixels, frame = convert(self.pixels), self.frame
        if frame:
            raster = frame.raster and replace(frame.raster, colours=convert(frame.raster.colours))
            frame = replace(frame, pixels=pixels, raster=raster)
        return replace(self, pixels=pixels, frame=frame, **changes)


@dataclass(frozen=True, kw_only=True, eq=False)
class Setup:
    """What is known before the first row comes. The receiver finds out the rest."""

    on_picture: Callable[[Picture], object]
    widths: Mapping[str, int] = field(default_factory=dict)
    """The bits of each role that there is a pin for. Colours that are not listed have 8."""
    mode: Mode | None = None
    """The mode that the raster must be."""
    video: Format | None = None
    """The broadcast format that was named, if `mode` is one's."""
    pixel_map: str | None = None
    expected: Column | None = None
    """The picture that is expected. It chooses among readings that the pins allow alike."""
    ticks_per_s: float = 0
    """0 if the rows' times are only a count."""
    row_ticks: float = 0
    """The time from row to row, if it is known. Rows then need no `TICK`."""
    clocks_per_pixel: int | None = None
    likely_clocks_per_pixel: int | None = None
    """What a slower clock beside the pins suggests."""
    named: frozenset[str] = frozenset()
    """The roles that were found by their names, and not stated."""
    unsure: frozenset[str] = frozenset()
    """Those of them whose names leave their meaning or their polarity open."""
    uncertainty: int = 0
    """The rows by which an edge may be misplaced, if they were sampled on another clock."""
    rasters: int = 0
    """How many frames come with their blanking."""
    on_cycles: Callable[[Block], object] | None = None
    """Gets the pins in each cycle that a finding's `cycle` counts."""


@dataclass(kw_only=True)
class Reception:
    """What a receiver made of a run."""

    timing: Mode | None = None
    standard: Mode | None = None
    """The mode that was stated, or else the nearest standard one."""
    assumed: set[str] = field(default_factory=set)
    """The figures that the pins do not show: keys of `Mode.timing`, `h_total` or `pixel_map`."""
    assumptions: list[str] = field(default_factory=list)
    """Why, in words, with the flag that overrides each."""
    rates: dict[str, float] = field(default_factory=dict)
    """`line_hz` and `frame_hz`, as far as they are known."""
    measurements: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def describe(self, run: Run) -> None:
        """Put the figures in a run."""
        if self.timing:
            run.timing = self.timing.timing()
            run.mode = self.standard.name if self.standard else "custom"
            run.standard_timing = self.standard.timing() if self.standard else None
        run.assumed, run.rates = sorted(self.assumed), self.rates
        run.measurements |= self.measurements

    def without(self, *rules: str) -> None:
        """Leave out the findings of some rules, since they follow from another."""
        self.findings = [finding for finding in self.findings if finding.rule not in rules]

    def regrade(self, severity: Any, *rules: str) -> None:
        """Give the findings of some rules another severity."""
        self.findings = [
            replace(finding, severity=severity) if finding.rule in rules else finding
            for finding in self.findings
        ]


class Receiver:
    """The far end of an interface: `feed` it rows, then `finish`. It knows no simulator.

    Rows have a column for each role, and `TICK`. A finding's `cycle` counts them.

    A receiver is one stage, which hands what it makes of its rows to the `inner` one. Until it
    `_is_ready` it holds the rows back. Then it is given them all to `_configure` itself by, and
    gets each in `_take`. It adds its findings in `_conclude`.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.inner: Receiver | None = None
        self.timeline = Timeline()
        """The time of each cycle."""
        self._log = FindingLog()
        self._notes: list[str] = []
        self._held: list[Block] | None = []
        self._rows = 0
        self._watchdog = Watchdog(setup.mode)
        self._reception: Reception | None = None

    @property
    def frames(self) -> int:
        """The number of whole frames so far."""
        return self.inner.frames if self.inner else 0

    @property
    def mode(self) -> Mode | None:
        """The timing as measured so far."""
        return self.inner.mode if self.inner else None

    @property
    def pixels(self) -> int:
        """The rows that have reached the last stage."""
        return self.inner.pixels if self.inner else self._rows if self._held is None else 0

    @property
    def rows_a_line(self) -> int | None:
        """About how long the lines so far were; None if there were none."""
        return self._watchdog.rows_a_line or (self.inner.rows_a_line if self.inner else None)

    def locate(self, cycle: int) -> Place | None:
        """Where a cycle lies in the raster, if that is known."""
        if not self.inner:
            return None
        is_in_step = self.inner.timeline.rows == self.timeline.rows
        row = cycle if is_in_step else self.inner.timeline.row(self.timeline.tick(cycle))
        return self.inner.locate(row)

    def cycle_of(self, pixel_cycle: int) -> int:
        """The cycle that has the pixel of a `Frame.start_cycle`, or one that follows it."""
        return self._outer_cycle(self.inner.cycle_of(pixel_cycle)) if self.inner else pixel_cycle

    def stalled(self, timeouts: Timeouts) -> str | None:
        """Why no further frame will come; None if one still may."""
        return self._watchdog.stalled(timeouts) or (
            self.inner.stalled(timeouts) if self.inner else None
        )

    def feed(self, block: Block) -> None:
        """Take the next rows."""
        if not len(block):
            return
        if TICK not in block:
            rows = np.arange(self._rows, self._rows + len(block), dtype=np.float64)
            block = block | {TICK: rows * self.setup.row_ticks}
        self._rows += len(block)
        self._count_cycles(block)
        self._watchdog.watch(block)
        if self._held is None:
            self._take(block)
            return
        self._held.append(block)
        if self._is_ready(block) or self._rows > MAX_HELD_ROWS:
            self._release()

    def finish(self) -> Reception:
        """End the run, and say what was seen."""
        if self._reception is None:
            if self._held:
                self._release()
            self._flush()
            seen = self.inner.finish() if self.inner else Reception()
            seen.findings = [self._outer_finding(finding) for finding in seen.findings]
            seen.findings[:0] = self._log
            seen.notes[:0] = self._notes
            self._conclude(seen)
            self._reception = seen
        return self._reception

    def _is_ready(self, block: Block) -> bool:
        """Look at the next rows, and say whether enough has been seen to begin."""
        return True

    def _configure(self, held: list[Block]) -> None:
        """Settle how the rows are read, and make `inner`."""

    def _take(self, block: Block) -> None:
        """Read the next rows."""
        assert self.inner
        self.inner.feed(block)

    def _flush(self) -> None:
        """Pass on what is still on its way."""

    def _conclude(self, seen: Reception) -> None:
        """Add to what the inner stages saw."""

    def _count_cycles(self, block: Block) -> None:
        self.timeline.add(block[TICK])
        if self.setup.on_cycles:
            self.setup.on_cycles(block)

    def _inner_setup(self, **changes: Any) -> Setup:
        return replace(replace(self.setup, on_cycles=None), **changes)

    def _row_ticks(self, held: Iterable[Block]) -> float:
        """The time from one row to the next; 0 if there are too few to tell."""
        ticks = np.concatenate([block[TICK][-4096:] for block in held][-4:])
        return self.setup.row_ticks or (period_of(ticks) if len(ticks) > 2 else 0)

    def _row_hz(self, held: Iterable[Block]) -> float:
        """The rate of the rows; 0 if it is not known."""
        return self.setup.ticks_per_s / ticks if (ticks := self._row_ticks(held)) else 0

    def _release(self) -> None:
        held, self._held = self._held, None
        assert held
        self._configure(held)
        while held:
            self._take(held.pop(0))

    def _outer_cycle(self, cycle: int) -> int:
        assert self.inner
        return self.timeline.row(self.inner.timeline.tick(cycle))

    def _outer_finding(self, finding: Finding) -> Finding:
        if finding.cycle is None:
            return finding
        return replace(finding, cycle=self._outer_cycle(finding.cycle))
