"""Oscilloscope views of a video signal, as PNG files."""

import numpy as np

from ..block import Block
from ..errors import InputError, in_range, positive
from ..figures import figure_png, new_figure
from .raster import SlicedRaster, find_raster

_COLOURS = ("#c0392b", "#1e8449", "#2459a8")


def plot_line(
    volts: Block,
    *,
    clock_hz: float,
    pins: tuple[str, str, str] = ("r", "g", "b"),
    line: int | None = None,
) -> bytes:
    """One line of the three outputs, in mV against time from 0H.

    `pins` names the columns of red or Pr, green or Y, and blue or Pb. `line` counts the line syncs
    in `volts` from 0; by default it is the middle one of the lines with the brightest picture.
    """
    raster = find_raster(volts[pins[1]])
    starts = raster.starts[(raster.starts >= 0) & (raster.starts + raster.h_total <= len(volts))]
    if line is None:
        means = np.array([volts[pins[1]][at : at + raster.h_total].mean() for at in starts])
        bright = np.flatnonzero(means >= (np.median(means) + means.max()) / 2)
        line = int(bright[len(bright) // 2])
    zero = int(starts[in_range("line", line, 0, len(starts) - 1)])
    margin = raster.h_total // 12
    rows = zero - margin, zero + raster.h_total + margin
    traces = [(pins[index], _COLOURS[index]) for index in (1, 2, 0)]
    return _draw(volts, raster, traces, zero, rows, clock_hz, "One line", "0H")


def plot_vertical_interval(
    volts: Block, *, clock_hz: float, pins: tuple[str, str, str] = ("r", "g", "b"), field: int = 0
) -> bytes:
    """Green or Y around a vertical sync, in mV against time. `field` counts them from 0."""
    raster = find_raster(volts[pins[1]])
    if not raster.vsyncs:
        raise InputError(f"{pins[1]} has no vertical sync; pass the cycles around one")
    vsync = raster.vsyncs[in_range("field", field, 0, len(raster.vsyncs) - 1)]
    rows = vsync.start - 5 * raster.h_total, vsync.start + (vsync.lines + 5) * raster.h_total
    title = "Vertical interval" + (", second field" if vsync.mid_line else "")
    traces = [(pins[1], _COLOURS[1])]
    return _draw(volts, raster, traces, vsync.start, rows, clock_hz, title, "vertical sync")


def _draw(
    volts: Block,
    raster: SlicedRaster,
    traces: list[tuple[str, str]],
    zero: int,
    rows: tuple[int, int],
    clock_hz: float,
    title: str,
    origin: str,
) -> bytes:

    clock_us = 1e6 / positive("clock_hz", clock_hz)
    first, stop = max(rows[0], 0), min(rows[1], len(volts))
    lines_us = (raster.starts[(raster.starts >= first) & (raster.starts < stop)] - zero) * clock_us
    figure = new_figure(1.4 + 1.7 * len(traces))
    panels = figure.subplots(len(traces), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, (pin, colour) in zip(panels, traces, strict=True):
        millivolts = 1000 * volts[pin][first:stop].ravel()
        clocks = np.linspace(first, stop, len(millivolts) + 1)[1:] - zero
        style = "steps-pre" if len(millivolts) == stop - first else "default"
        for at in lines_us:
            axes.axvline(at, color="0.75", linewidth=0.6, linestyle=":")
        axes.plot(clocks * clock_us, millivolts, color=colour, linewidth=0.9, drawstyle=style)
        axes.set_ylabel(f"{pin} (mV)", parse_math=False)
        axes.grid(axis="y", color="0.9")
        axes.margins(x=0)
    kind = "tri-level" if raster.tri_level else "bi-level"
    panels[0].set_title(f"{title}: {kind} sync, lines of {raster.h_total * clock_us:.3f} µs")
    panels[-1].set_xlabel(f"time from {origin} (µs)")
    return figure_png(figure)
