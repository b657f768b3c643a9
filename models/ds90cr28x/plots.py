"""Eye diagrams and bathtub curves of the data lanes, as PNG files."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..cable import Cable, Edges
from ..cable.cable import THRESHOLD_MV
from ..figures import figure_png, new_figure
from .data import ReceiverData, at_period
from .margin import FIRST_WORD, Traffic

_RAMP_NS = 0.75 / 0.6
"""A whole edge. LLHT and LHLT are typically 0.75 ns, which is taken to be from 20 % to 80 %."""
_EYE_CYCLES, _EYE_POINTS = 400, 700
_COLOURS = ("#2459a8", "#d68910", "#c0392b")


@dataclass(frozen=True, kw_only=True)
class Bathtub:
    """A sweep at one clock: `errors[jitter, skew, lane]` among `bits` bits."""

    clock_mhz: float
    rskm_ps: float
    skews_ps: Column
    jitters_ps: Column
    errors: Column
    bits: int


def plot_eyes(traffic: Traffic, cable: Cable, receiver: ReceiverData) -> bytes:
    """Each lane at the far end of `cable`, over the seven bits from a rise of the clock lane."""
    from matplotlib.collections import LineCollection

    wire, rise_ns = traffic.through(cable)
    period = traffic.period_ns
    rises = wire["clock"].times_ns[wire["clock"].levels == 1]
    rises = rises[rises > rise_ns + FIRST_WORD * period][:-2][:_EYE_CYCLES]
    offsets = np.linspace(-0.05, 1.05, _EYE_POINTS) * period
    opens, closes = (
        at_period(table, np.array([period]))[0]
        for table in (receiver.window_opens_ns, receiver.window_closes_ns)
    )
    figure = new_figure(8)
    panels = figure.subplots(cable.lanes, sharex=True, sharey=True)
    for lane, axes in enumerate(panels):
        millivolts = cable.swing_mv * _ramped(wire[lane], rises[:, None] + offsets)
        traces = np.stack(np.broadcast_arrays(offsets, millivolts), axis=2)
        axes.add_collection(LineCollection(list(traces), colors=_COLOURS[0], alpha=0.06, lw=0.8))
        axes.bar(
            opens, 2 * THRESHOLD_MV, closes - opens, -THRESHOLD_MV, align="edge", color="#f0b27a"
        )
        axes.set(ylabel=f"lane {lane} (mV)", xlim=offsets[[0, -1]])
        axes.set_ylim(-1.25 * cable.swing_mv, 1.25 * cable.swing_mv)
    panels[0].set_title(
        f"{traffic.clock_mhz:g} MHz, {cable.length_ft:g} ft of cable, {cable.jitter_ps:g} ps of "
        f"jitter. Boxes: the sampling windows (derived from RSKM) by ±{THRESHOLD_MV:g} mV"
    )
    panels[-1].set_xlabel("time from the clock lane's rising edge (ns)")
    return figure_png(figure)


def _ramped(edges: Edges, times_ns: Column) -> Column:
    """The level from -1 to 1, averaged over one edge's time, which makes each step a ramp."""
    signs = 2.0 * edges.levels[:-1] - 1
    area = np.concatenate([[0], np.cumsum(signs * np.diff(edges.times_ns))])
    area = np.append(area, area[-1] + 1e6 * (2 * edges.levels[-1] - 1))
    knots = np.append(edges.times_ns, edges.times_ns[-1] + 1e6)
    late, early = (np.interp(times_ns + side * _RAMP_NS / 2, knots, area) for side in (1, -1))
    return (late - early) / _RAMP_NS


def plot_bathtubs(sweeps: Sequence[Bathtub]) -> bytes:
    """The bit error ratio against skew: a row for each lane, and a column for each clock."""

    figure = new_figure(9)
    lanes = sweeps[0].errors.shape[2]
    panels = figure.subplots(lanes, len(sweeps), sharex="col", sharey=True, squeeze=False)
    for column, sweep in zip(panels.T, sweeps, strict=True):
        floor = np.floor(np.log10(0.5 / sweep.bits))
        decades = np.arange(floor, 1)
        for lane, axes in enumerate(column):
            axes.axvspan(
                -sweep.rskm_ps, sweep.rskm_ps, color="#e3f1e3", label="RSKM, with no jitter"
            )
            for jitter, errors, colour in zip(
                sweep.jitters_ps, sweep.errors, _COLOURS, strict=False
            ):
                ratios = np.log10(np.maximum(errors[:, lane] / sweep.bits, 10**floor))
                axes.plot(sweep.skews_ps, ratios, ".-", color=colour, label=f"jitter {jitter:g} ps")
            axes.set_yticks(decades, ["none", *(f"1e{decade:.0f}" for decade in decades[1:])])
            axes.grid(color="0.9")
        column[0].set_title(f"{sweep.clock_mhz:g} MHz, {sweep.bits} bits a point")
        column[0].legend(loc="upper center", fontsize="small")
        column[-1].set_xlabel("skew of the data lanes after the clock (ps)")
    for lane, axes in enumerate(panels[:, 0]):
        axes.set_ylabel(f"lane {lane}: bit error ratio")
    return figure_png(figure)
