"""A display that is told nothing but the pins."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from ..block import Block
from ..errors import InputError, in_range
from ..finding import Finding, FindingLog
from ..video import Mode, nearest_mode
from ..video.mode import MAX_TOTAL
from . import judge, pins, rules
from .frame import DisplayResult, Frame, Place
from .lines import read_lines
from .pin_history import COLOURS
from .receiver import FieldReceiver
from .standard import one_count_from


class Display:
    """Measures the timing of a raster and rebuilds its frames.

    Blocks have one row a pixel clock, with the columns `r`, `g` and `b` (8 bits, or `uint16`) and
    one of these sets; other columns are ignored:

    - `hsync` and `vsync`, of either polarity, with or without `de`;
    - `sync_n`, composite sync made with XOR or OR or with serrations, with or without `de`;
    - `de` alone, which shows interlace only if it is expected.

    Without `de` the active area is that of `expect` or of the nearest standard mode, moved if the
    picture lies beside it; in a custom mode it is the area that has been lit so far.

    As on a monitor, frames count from the first vertical sync, and what comes before it is not
    judged. Each goes to `on_frame` a line after the next vertical sync begins, or from `finish`
    if the run ends after its last pixel. It has a `raster` if it is among the first `rasters`.

    With `expect`, any other count or polarity is an error. Without it, departures from the nearest
    standard mode are warnings unless they would break the picture. A run that is shorter than a
    frame fails, but still has its lines judged.

    `uncertainty` is for rows that a monitor has sampled on a clock of its own: it is the number
    of pixels by which an edge of the colours may be misplaced.
    """

    def __init__(
        self,
        *,
        pixel_clock_hz: float = 0,
        expect: Mode | None = None,
        on_frame: Callable[[Frame], None] | None = None,
        rasters: int = 0,
        uncertainty: int = 0,
    ) -> None:
        self._clock_hz = pins.checked_hz("pixel_clock_hz", pixel_clock_hz)
        self._expect = pins.checked_mode(expect)
        self._on_frame = on_frame
        self._rasters = in_range("rasters", rasters, 0, 1 << 31)
        self._uncertainty = in_range("uncertainty", uncertainty, 0, MAX_TOTAL)
        self._receiver: FieldReceiver | None = None
        self._named: tuple[object, Mode, Mode | None] | None = None
        self._result: DisplayResult | None = None

    def watch(self, block: Block) -> None:
        """Take the next cycles. Every block has the columns of the first."""
        if self._result is not None:
            raise InputError("this display has finished; make a new one for another run")
        if self._receiver is None:
            self._receiver = FieldReceiver(
                pins.separator_for(block),
                self._clock_hz,
                self._expect,
                self._on_frame,
                self._rasters,
                self._uncertainty,
            )
        self._receiver.watch(pins.checked(block, self._receiver.history))

    @property
    def frames(self) -> int:
        """The number of whole frames so far."""
        return self._receiver.frame_log.frames if self._receiver else 0

    @property
    def mode(self) -> Mode | None:
        """The timing as measured so far; None until there has been a whole frame."""
        return self._modes()[0]

    def enough(self, frames: int = 1) -> bool:
        """Whether a run can stop: so many frames are done, or the syncs are noise.

        It stays false while the pins are idle, so a caller still needs a limit of its own.
        """
        return self.frames >= frames or bool(self._receiver and self._receiver.gave_up)

    def locate(self, cycle: int) -> Place | None:
        """Where a cycle, counted from the first one watched, lies in the raster.

        None before the first frame. Cycles past the last frame are placed as if it went on.
        """
        return self._receiver.frame_log.locate(cycle) if self._receiver else None

    def finish(self) -> DisplayResult:
        """End the run and judge it."""
        if self._result is None:
            log = FindingLog()
            if self._receiver:
                self._receiver.finish()
                log = self._receiver.log
            mode, nearest = self._modes()
            timing = self._receiver.frame_log.usual if self._receiver else None
            log.extend(self._verdicts(nearest))
            findings = sorted(log, key=lambda f: ("error", "warning", "note").index(f.severity))
            self._result = DisplayResult(
                mode=mode,
                nearest=nearest,
                frames=self.frames,
                findings=tuple(map(self._placed, findings)),
                assumed=timing.assumed if timing else frozenset(),
            )
        return self._result

    def _modes(self) -> tuple[Mode | None, Mode | None]:
        timing = self._receiver.frame_log.usual if self._receiver else None
        if timing is None:
            return None, None
        if self._named is None or self._named[0] is not timing:  # It is asked for after each block.
            guide = None if timing.guide is self._expect else timing.guide
            nearest = None  # A lit area is no ground for naming a mode.
            if self._has_de or timing.guide:
                nearest = nearest_mode(timing.mode) or guide
            if self._has_de:
                nearest = nearest or one_count_from(timing.mode)
            self._named = timing, judge.named(timing.mode, self._expect, nearest), nearest
        return self._named[1:]

    @property
    def _has_de(self) -> bool:
        return bool(self._receiver and "de" in self._receiver.history.controls)

    def _verdicts(self, nearest: Mode | None) -> Iterator[Finding]:
        receiver = self._receiver
        timing = receiver.frame_log.usual if receiver else None
        if receiver is None or timing is None:
            cycles = receiver.history.now if receiver else 0
            if receiver and cycles:
                yield from self._judge_lines(receiver)
            yield rules.NO_FRAME.broken(
                f"no whole frame was seen in {cycles} cycles",
                measured=0,
                expected=1,
                cause=receiver.why_no_frame() if receiver else "the display was given no cycles",
            )
            return
        yield from receiver.frame_log.changes()
        if reference := self._expect or nearest:
            found = judge.departures(timing.mode, self._against(reference, timing.assumed))
            yield from (replace(finding, cycle=timing.first_cycle) for finding in found)
        else:
            yield rules.CUSTOM_MODE.broken(f"a custom mode: {judge.describe(timing.mode)}")
        yield from judge.assumptions(timing.syncs, timing.assumed, timing.guide)
        if not receiver.lit and not any(f.signal in COLOURS for f in receiver.log):
            yield rules.BLACK_PICTURE.broken(
                "r, g and b stay at 0 in every frame",
                measured=0,
                cause="the colours are not connected, are blanked by an inverted enable, come "
                "from an empty memory, or follow an input that is held at 0",
            )

    def _against(self, mode: Mode, assumed: Collection[str]) -> judge.Comparison:
        return judge.Comparison(
            mode=mode,
            strict=bool(self._expect),
            assumed=assumed,
            has_de=self._has_de,
            is_resampled=bool(self._uncertainty),
        )

    def _judge_lines(self, receiver: FieldReceiver) -> Iterator[Finding]:
        """What can be said of a run with no whole frame."""
        lines = read_lines(receiver.separator)
        mode = self._expect or (lines.nearest(self._clock_hz) if lines else None)
        # Where no mode says, a frame is taken to have fewer lines than a line has clocks.
        is_short = lines and lines.count < (mode.v_total if mode else lines.figures["total"])
        yield from pins.dead_pins(receiver.history, ("vsync", "de") if is_short else ())
        if lines and is_short:
            yield from lines.faults
            if mode:
                against = self._against(mode, () if "sync" in lines.figures else ("h_sync",))
                yield from judge.axis_departures("h", lines.figures, against)
                total = lines.figures["total"]
                yield from judge.rate_departure(self._clock_hz, total, None, against)

    def _placed(self, finding: Finding) -> Finding:
        if finding.cycle is None:
            return finding
        place = self.locate(finding.cycle)
        if self._clock_hz:
            finding = replace(finding, time_ns=finding.cycle * 1e9 / self._clock_hz)
        return replace(finding, **place._asdict()) if place else finding
