"""The end of every check: a display, the frames that it shows, and the run that is told of them."""

import time
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display import Display, Frame
from frontporch.models.display import rules as display_rules
from frontporch.models.display.receiver import MAX_FIELD_CYCLES
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.video import Mode

from ..compare.frames import FrameKeeper
from ..compare.scoreboard import plain_columns
from ..interfaces.capture import TICK, Capture, Deadline, Lookahead, until_silent
from ..interfaces.pins import Pins
from ..project.options import Options
from ..results.output import Output
from ..results.result import Run
from ..results.rules import waived, waived_rules
from .sampling import ticks_a_row

SIMULATED_FRAMES = 2
"""How many frames a design is run for, unless that is stated: enough to see them differ."""

KEPT_CYCLES = 1 << 22
"""The cycles at each end of a run from which an excerpt can be cut."""

PIN_RULES = frozenset(
    rule.name
    for rule in (display_rules.UNKNOWN_PIN, display_rules.BLACK_PICTURE, display_rules.NO_FRAME)
)
"""What a display can still tell where another checker judges the timing."""

_EXCERPT_CYCLES = 24
_SETTLING_CYCLES = 1024
"""A bus may be X for so long, while its pipeline fills or a test bench holds its reset."""
_REAL_HZ = (1e5, 2e9)
"""Outside this range a wave file's times are taken to be a count of steps."""


class _Timeline:
    """The ticks of a stream's rows, from those at the ends of its blocks."""

    def __init__(self) -> None:
        self.rows = 0
        self._rows: list[int] = []
        self._ticks: list[float] = []

    def add(self, block: Block) -> None:
        if len(block):
            self._rows += [self.rows, self.rows + len(block) - 1]
            self._ticks += [block[TICK][0], block[TICK][-1]]
            self.rows += len(block)

    def tick(self, row: int) -> float:
        return float(np.interp(row, self._rows, self._ticks)) if self.rows else 0.0

    def row(self, tick: float) -> int:
        return round(float(np.interp(tick, self._ticks, self._rows))) if self.rows else 0


class Viewer:
    """What an interface's check works with. It calls `record`, then `show` or `keeper`.

    The cycles of findings are the rows that were recorded.
    """

    def __init__(
        self,
        *,
        run: Run,
        output: Output,
        options: Options,
        pins: Pins,
        capture: Capture,
        golden: Column | None,
        deadline: Deadline,
    ) -> None:
        self.run, self.options, self.pins, self.capture = run, options, pins, capture
        self.golden, self.mode = golden, options.expected_mode()
        self.frames = options.frames or (1 << 62 if capture.tick_ns else SIMULATED_FRAMES)
        self._output, self._deadline = output, deadline
        self._recorded, self._words = _Timeline(), _Timeline()
        self._first: list[tuple[int, Block]] = []
        self._last: deque[tuple[int, Block]] = deque()
        self._frame_starts: list[tuple[int, Mode]] = []
        self._total = 0
        self._log = FindingLog()

    def record(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Pass on the cycles of the interface's own clock, and keep them for the excerpt."""
        for block in blocks:
            self._deadline.report("checking", min(self._recorded.rows, self._total), self._total)
            start = self._recorded.rows
            pins = block.select(*(name for name in block.columns if name in self.pins))
            (self._first if start < KEPT_CYCLES else self._last).append((start, pins))
            if self._last and self._last[0][0] + len(self._last[0][1]) < start - KEPT_CYCLES:
                self._last.popleft()
            self._recorded.add(block)
            yield block

    def watch_data(self, blocks: Iterable[Block], role: str) -> Iterator[Block]:
        """Pass on the recorded cycles, and report where a bus that no display sees is X or Z."""
        start = 0
        for block in blocks:
            for pin in {role, f"{role}2"} & set(block.unknown):
                rows = start + np.flatnonzero(block.unknown[pin])
                if len(rows := rows[rows >= _SETTLING_CYCLES]):
                    finding = display_rules.UNKNOWN_PIN.broken(
                        f"{pin} is X or Z",
                        signal=pin,
                        cycle=int(rows[0]),
                        measured="X",
                        expected="0 or 1",
                        cause="a memory that was never loaded or is read out of range, or a "
                        "net with no driver or with two",
                        count=len(rows),
                    )
                    self.report([finding])
            start += len(block)
            yield block

    def counted(self, words: Iterable[Block]) -> Iterator[Block]:
        """Pass on the words that are made of the recorded cycles, for a checker of their own."""
        for block in filter(len, words):
            self._words.add(block)
            self.run.cycles_checked = self._recorded.row(block[TICK][-1]) + 1
            yield block

    def of_counted(self, findings: Iterable[Finding], skipped: int = 0) -> list[Finding]:
        """Findings whose cycles count those words, with the recorded cycles in their place."""
        return [self._moved(finding, self._words, skipped) for finding in findings]

    def _moved(self, finding: Finding, timeline: _Timeline, skipped: int = 0) -> Finding:
        if finding.cycle is None:
            return finding
        return replace(finding, cycle=self._recorded.row(timeline.tick(finding.cycle + skipped)))

    def keeper(
        self, bits: int | Sequence[int], tolerance: int = 0, *, subsampled: str | None = None
    ) -> FrameKeeper:
        """The keeper of this run's frames. `tolerance` holds unless the user has stated one."""
        stated = self.options.tolerance
        return FrameKeeper(
            self.run,
            self._output,
            self.golden,
            keep_all=True,
            bits=bits,
            tolerance=tolerance if stated is None else stated,
            subsampled=subsampled,
        )

    def rate_hz(self, ahead: Lookahead) -> float:
        """The rate of a stream's rows; 0 if it is not known."""
        head = ahead.head(2048)
        if head is None or len(head) < 8:
            return 0
        hz = self.capture.ticks_per_s / ticks_a_row(head[TICK])
        return hz if _REAL_HZ[0] <= hz <= _REAL_HZ[1] or not self.capture.tick_ns else 0

    def show(
        self,
        blocks: Iterable[Block],
        keeper: FrameKeeper,
        *,
        expect: Mode | None,
        only: Collection[str] | None = None,
        de_pin: str = "de",
    ) -> None:
        """Give pixels to a display until it has enough. Report its findings, or `only` some."""

        def on_frame(frame: Frame) -> None:
            if frame.index < self.frames:
                keeper.show(frame)
                self._frame_starts.append((frame.start_cycle, frame.mode))

        ahead, shown = Lookahead(blocks), _Timeline()
        hz, head = self.rate_hz(ahead), ahead.head(1)
        display = Display(pixel_clock_hz=hz, expect=expect, on_frame=on_frame, rasters=1)
        syncs = [pin for pin in ("hsync", "vsync") if head and pin in head]
        syncs = syncs or [pin for pin in ("sync_n", "de") if head and pin in head][:1]
        frames, since, began = 0, 0, time.monotonic()
        for block in until_silent(ahead, syncs, self.capture.timeout_rows):
            display.watch(block)
            shown.add(block)
            frames, since = display.frames, len(block) + since * (display.frames == frames)
            if display.enough(self.frames) or since > 2 * MAX_FIELD_CYCLES:
                break
            if not self.capture.tick_ns and (mode := display.mode or expect):
                self._foresee(shown.rows, self.frames * mode.frame_cycles, began)
        if since > 2 * MAX_FIELD_CYCLES and not frames and not self.capture.tick_ns:
            raise InputError(
                f"no frame ended in {since} pixel clocks, and the limit for a frame is "
                f"{MAX_FIELD_CYCLES}; check the design with a smaller raster"
            )
        seen = display.finish()
        if shown.rows:
            self.run.cycles_checked = self._recorded.row(shown.tick(shown.rows)) + 1
        standard = expect or seen.nearest
        if seen.mode:
            self.run.timing = seen.mode.timing()
            self.run.mode = standard.name if standard else "custom"
            self.run.standard_timing = standard.timing() if standard else None
        for finding in (*seen.findings, *self._mismatches(keeper)):
            if only is None or finding.rule in only or finding not in seen.findings:
                finding = self._moved(finding, shown)
                self.report(
                    [replace(finding, signal=de_pin) if finding.signal == "de" else finding]
                )

    def _foresee(self, done: int, total: int, began: float) -> None:
        self._total = int(total * 1.5 * self._recorded.rows / done)
        if (spent := time.monotonic() - began) > 3:
            self._deadline.foresee(spent * (total - done) / done)

    def _mismatches(self, keeper: FrameKeeper) -> Iterator[Finding]:
        """The keeper's findings, each at the display's cycle of its pixel."""
        for found in keeper.finish(at_least=(self.options.frames or 0) * bool(keeper.count)):
            if found.frame is not None and found.line is not None and found.pixel is not None:
                start, mode = self._frame_starts[found.frame]
                line = found.line
                if mode.interlaced:
                    line = line // 2 + line % 2 * (mode.v_total - mode.v_total // 2)
                found = replace(found, cycle=start + line * mode.h_total + found.pixel)
            yield found

    def report(self, findings: Iterable[Finding]) -> None:
        """Add findings whose cycles are the recorded ones."""
        for finding in findings:
            pin = self.pins.roles.get(finding.signal or "")
            if pin and pin.text not in finding.message and pin.text.lower() != finding.signal:
                first, *rest = finding.message.splitlines()
                message = "\n".join([f"{first} ({finding.signal} is {pin.text})", *rest])
                finding = replace(finding, message=message)
            self._log.add(replace(finding, time_ns=self._time_ns(finding.cycle)))

    def _time_ns(self, cycle: int | None) -> float | None:
        capture = self.capture
        tick_ns = capture.tick_ns or (capture.ticks_per_s and 1e9 / capture.ticks_per_s)
        return (
            round(self._recorded.tick(cycle) * tick_ns, 3)
            if tick_ns and cycle is not None
            else None
        )

    def finish(self) -> None:
        """Group, waive and sort the findings, and cut out the pins around the first fault."""
        order, log = ("error", "warning", "note"), FindingLog()
        log.extend([*self.run.findings, *self._log])
        has_colours = bool({"r", "g", "b", "data", "lanes"} & set(self.pins.roles))
        found = [f for f in log if has_colours or f.rule != display_rules.BLACK_PICTURE.name]
        found = waived(found, waived_rules(self.options.waive))
        self.run.findings = sorted(found, key=lambda finding: order.index(finding.severity))
        if any(finding.rule == display_rules.NO_FRAME.name for finding in found):
            if all(finding.severity != "error" for finding in found):
                self.run.cycles_checked = 0  # With no frame nothing was judged, whatever is waived.
        faults = [
            (order.index(finding.severity), finding.cycle or 0)
            for finding in self.run.findings
            if finding.severity != "note"
        ]
        placed = [fault for fault in faults if fault[1] and fault[0] == faults[0][0]]
        if faults:
            self._cut_excerpt(min(placed or faults)[1])

    def _cut_excerpt(self, cycle: int) -> None:
        low, high = max(cycle - _EXCERPT_CYCLES, 0), cycle + _EXCERPT_CYCLES
        parts = [
            (max(start, low), block.cut(max(low - start, 0), high - start))
            for start, block in (*self._first, *self._last)
            if start < high and start + len(block) > low
        ]
        if parts:
            observed = plain_columns(Block.join(block for _, block in parts))
            self.run.excerpt = {
                "first_cycle": parts[0][0],
                "fault_cycle": cycle,
                "observed": observed,
            }
