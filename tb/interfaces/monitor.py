"""The display at the end of every raster interface."""

from collections.abc import Iterator
from dataclasses import replace

from frontporch.models.analog import SyncSeparator
from frontporch.models.block import Block
from frontporch.models.display import Display, DisplayResult, Frame, Place, rules
from frontporch.models.finding import Finding
from frontporch.models.video import Mode
from frontporch.models.wording import listed

from .receiver import Picture, Receiver, Reception, Setup
from .rows import COLOURS
from .watchdog import Timeouts, Watchdog

PORCHES = frozenset(f"{axis}_{part}" for axis in "hv" for part in ("front", "back"))
SIZE = frozenset(("h_active", "v_active"))
POLARITIES = frozenset(("h_polarity", "v_polarity"))

PIN_RULES = frozenset(
    rule.name
    for rule in (rules.UNKNOWN_PIN, rules.BLACK_PICTURE, rules.NO_FRAME, rules.PIXEL_CLOCK)
)
"""What a display can still tell where another checker judges the timing."""

COLOUR_RULES = frozenset(
    rule.name for rule in (rules.COLOUR_IN_BLANKING, rules.PICTURE_SHIFTED, rules.BLACK_PICTURE)
)
"""The rules that judge the colours, and mean nothing if those are read from the wrong pins."""

_ROWS_FOR_THE_RATE = 512

_PORCH_RULES = {
    "h": (rules.H_FRONT_PORCH.name, rules.H_BACK_PORCH.name),
    "v": (rules.V_FRONT_PORCH.name, rules.V_BACK_PORCH.name),
}
_SYNC_RULES = {"h": rules.H_SYNC_WIDTH.name, "v": rules.V_SYNC_WIDTH.name}


class Monitor(Receiver):
    """A `Display` on rows that are one pixel each, with the columns that it takes.

    With `separator`, the rows are the three voltages of a DAC, and a pixel takes
    `Setup.clocks_per_pixel` of them.
    """

    def __init__(self, setup: Setup, separator: SyncSeparator | None = None) -> None:
        super().__init__(setup)
        self._watchdog = Watchdog(setup.mode, line_pins=["hsync"])  # DE is no stand-in for it.
        self._separator = separator
        self._stride = (setup.clocks_per_pixel or 1) if separator else 1
        self._display = Display()
        self._has_de = False

    @property
    def frames(self) -> int:
        return self._display.frames

    @property
    def mode(self) -> Mode | None:
        return self._display.mode

    def locate(self, cycle: int) -> Place | None:
        return self._display.locate(cycle // self._stride)

    def stalled(self, timeouts: Timeouts) -> str | None:
        is_overdue = not self.frames and self._watchdog.has_waited_for_frames(timeouts)
        if is_overdue or self._display.enough(self.frames + 1):
            return "the syncs frame no picture"
        return super().stalled(timeouts)

    def _is_ready(self, block: Block) -> bool:
        return bool(self.setup.row_ticks) or self._rows >= _ROWS_FOR_THE_RATE

    def _configure(self, held: list[Block]) -> None:
        self._has_de = "de" in held[0] or self._separator is not None
        self._display = Display(
            pixel_clock_hz=self._row_hz(held) / self._stride,
            expect=self.setup.mode,
            on_frame=self._show,
            rasters=self.setup.rasters,
            uncertainty=self.setup.uncertainty,
        )

    def _take(self, block: Block) -> None:
        for pixels in self._separator.feed(block) if self._separator else [block]:
            self._display.watch(pixels)

    def _flush(self) -> None:
        for pixels in self._separator.finish() if self._separator and self._rows else ():
            self._display.watch(pixels)

    def _show(self, frame: Frame) -> None:
        bits = tuple(self.setup.widths.get(colour, 8) for colour in COLOURS)
        self.setup.on_picture(Picture(pixels=frame.pixels, bits=bits, frame=frame))

    def _conclude(self, seen: Reception) -> None:
        result = self._display.finish()
        seen.timing, seen.standard = result.mode, self.setup.mode or result.nearest
        seen.assumed |= result.assumed
        found = [*(self._separator.findings if self._separator else ()), *self._judged(result)]
        seen.findings += (self._in_rows(finding) for finding in found)
        seen.assumptions += (f.message for f in found if f.rule == rules.ASSUMED_TIMING.name)
        if result.mode and self._separator:
            seen.assumed |= SIZE | PORCHES | POLARITIES
        if result.mode and (clock_hz := result.mode.pixel_clock_hz):
            seen.rates["line_hz"] = clock_hz / result.mode.h_total
            seen.rates["frame_hz"] = clock_hz / result.mode.frame_cycles

    def _in_rows(self, finding: Finding) -> Finding:
        cycle = finding.cycle and finding.cycle * self._stride
        return replace(finding, cycle=cycle, time_ns=None)

    def _judged(self, result: DisplayResult) -> Iterator[Finding]:
        """The display's findings, such that the picture's content decides none on the timing."""
        crowded = [axis for axis in "hv" if self._lacks_porches(result, axis)]
        left_out = {rule for axis in crowded for rule in (*_PORCH_RULES[axis], _SYNC_RULES[axis])}
        if crowded:
            left_out |= {rules.PICTURE_SHIFTED.name, rules.COLOUR_IN_BLANKING.name}
            yield rules.NO_PORCHES.broken(
                f"{listed(f'{axis}sync' for axis in crowded)} "
                f"{'fill' if crowded[1:] else 'fills'} the whole blanking, and "
                "there are no porches for a monitor to take its black level from",
                signal=f"{crowded[0]}sync",
                measured=0,
                cause="the sync is the blanking itself; start it after a front porch, and end it "
                "before a back porch",
            )
        if not self._has_de:
            # Only a bright rim shows a porch. A wrong one follows from a wrong total or sync.
            left_out |= {*_PORCH_RULES["h"], *_PORCH_RULES["v"]}
        for finding in result.findings:
            if finding.rule == rules.SWAPPED_FIELDS.name and finding.severity == "warning":
                yield replace(finding, severity="note")  # It goes by the picture's smoothness.
            elif finding.rule not in left_out:
                yield finding

    def _lacks_porches(self, result: DisplayResult, axis: str) -> bool:
        mode, stated = result.mode, self.setup.mode
        standard = stated or result.nearest
        if (
            mode is None
            or f"{axis}_sync" in result.assumed
            or (stated and not _porches(stated, axis))
        ):
            return False
        if self._has_de or not standard:
            return self._has_de and not _porches(mode, axis)
        return bool(getattr(mode, f"{axis}_sync") >= _blanking(standard, axis))


def _porches(mode: Mode, axis: str) -> int:
    return int(getattr(mode, f"{axis}_front") + getattr(mode, f"{axis}_back"))


def _blanking(mode: Mode, axis: str) -> int:
    return _porches(mode, axis) + int(getattr(mode, f"{axis}_sync"))
