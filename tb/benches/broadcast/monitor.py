"""What is plugged into a THS8134's outputs: a monitor and an oscilloscope."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from frontporch.models.analog import (
    AnalogModel,
    OutputErrors,
    SyncSeparator,
    draw_errors,
    measure_levels,
    plot_line,
    plot_vertical_interval,
)
from frontporch.models.block import Block
from frontporch.models.broadcast import Format
from frontporch.models.display import Frame
from frontporch.models.ths8134 import Ths8134Board
from frontporch.models.ths8134.data import MAX_CLOCK_HZ

from ...bench.raster import Screen
from ...bench.rig import Rig
from ...interfaces.monitor import Monitor

ERRORS = ("none", "typical", "limits")

_BOARD = Ths8134Board()
_PINS = _BOARD.dac.pins
_FULL_SCALE = _BOARD.dac.white_units + _BOARD.dac.sync_units


def chip_errors(kind: str, seed: int) -> dict[str, OutputErrors] | None:
    """The errors of one chip: none, within the datasheet's typical figures, or within its limits.

    The datasheet has a typical INL and DNL of 0.2 LSB, and no typical gain mismatch.
    """
    typical = replace(_BOARD.dac, inl_lsb=0.2, dnl_lsb=0.2, gain_mismatch=0.0)
    return (
        None if kind == "none" else draw_errors(typical if kind == "typical" else _BOARD.dac, seed)
    )


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """The analog side of a THS8134 that carries one format."""

    video: Format
    clocks_per_pixel: int = 1
    is_gbr: bool = True
    sync_on_all: bool = False
    errors: dict[str, OutputErrors] | None = None

    @property
    def clock_hz(self) -> float:
        """The format's clock, or the chip's top rate if that is lower."""
        return min(self.clocks_per_pixel * self.video.pixel_clock_hz, MAX_CLOCK_HZ)

    def converter(self, samples_per_clock: int = 1) -> Callable[[Block], Block]:
        """From currents to volts. A broken design's currents are cut off at full scale."""
        model = AnalogModel(
            _BOARD,
            clock_hz=self.clock_hz,
            samples_per_clock=samples_per_clock,
            pedestal="all" if self.is_gbr and self.sync_on_all else "green",
            errors=self.errors,
        )
        return lambda block: model.step(Block({p: block[p].clip(0, _FULL_SCALE) for p in _PINS}))


class AnalogScreen(Screen):
    """A monitor that sees only the three voltages. In YPbPr, `r g b` hold Pr, Y and Pb."""

    def __init__(self, rig: Rig, outputs: Outputs, on_frame: Callable[[Frame], None]) -> None:
        self._volts, mode, per_pixel = (
            outputs.converter(),
            outputs.video.mode,
            outputs.clocks_per_pixel,
        )
        separator = SyncSeparator(
            pins=_PINS,
            mode=mode,
            chroma_blanking=0 if outputs.is_gbr else 128,
            clocks_per_pixel=per_pixel,
        )
        super().__init__(
            rig,
            mode,
            make=lambda setup: Monitor(setup, separator),
            on_frame=on_frame,
            clocks_per_pixel=per_pixel,
            row_ticks=1 / per_pixel,
        )

    def watch(self, pins: Block) -> None:
        """Take the chip's next currents."""
        super().watch(self._volts(pins))


class Oscilloscope:
    """Records some lines in the middle of the picture, and the last vertical interval of a run.

    The run is `cycles` long, and ends in lines of white.
    """

    def __init__(self, rig: Rig, outputs: Outputs, cycles: int) -> None:
        self._rig, self._outputs, self._cycle = rig, outputs, 0
        video = outputs.video
        line = video.line_clocks * outputs.clocks_per_pixel
        blanking = (video.picture_lines[0] - video.start_line) % video.lines
        middle = (blanking + video.field_height // 2) * line
        self._windows = {
            "line": (middle - 3 * line, middle + 3 * line),
            "interval": (cycles - (blanking + 9) * line, cycles),
        }
        self._records: dict[str, list[Block]] = {name: [] for name in self._windows}

    def watch(self, currents: Block) -> None:
        """Take the chip's next cycles."""
        first, self._cycle = self._cycle, self._cycle + len(currents)
        for name, (start, stop) in self._windows.items():
            if start < self._cycle and stop > first:
                part = currents.select(*_PINS).cut(max(start - first, 0), stop - first)
                self._records[name].append(part)

    def measure(self) -> None:
        """Put the levels of green or Y in the run."""
        levels = measure_levels(self._volts("interval", 1)["agy"])
        volts = {
            "sync_tip_mv": levels.tip_v,
            "blanking_mv": levels.blanking_v,
            "positive_sync_mv": levels.positive_v,
            "white_mv": levels.peak_v,
        }
        self._rig.run.measurements |= {
            **{name: round(1000 * v, 1) for name, v in volts.items() if v is not None},
            "video_to_sync": round(levels.video_to_sync, 3),
        }
        self._rig.run.notes.append(
            f"video to sync is {3 * levels.video_to_sync:.2f}:3 (nominal 7:3)"
        )

    def plot_line(self, name: str, caption: str) -> None:
        """Save the plot of one line, with a sample every 2 ns or so."""
        clock_hz = self._outputs.clock_hz
        samples = math.ceil(5e8 / clock_hz)
        self._rig.save_figure(
            name,
            caption,
            lambda: plot_line(self._volts("line", samples), clock_hz=clock_hz, pins=_PINS),
        )

    def plot_vertical_interval(self) -> None:
        """Save the plot of the vertical interval."""
        clock_hz = self._outputs.clock_hz
        self._rig.save_figure(
            "vertical-interval",
            "The vertical interval on green or Y",
            lambda: plot_vertical_interval(
                self._volts("interval", 1), clock_hz=clock_hz, pins=_PINS
            ),
        )

    def _volts(self, window: str, samples_per_clock: int) -> Block:
        return self._outputs.converter(samples_per_clock)(Block.join(self._records[window]))
