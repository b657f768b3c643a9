"""The chips' buses, and the way from their signals to arrays of edges and back."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer
from cocotb.types import LogicArray

from frontporch.models.block import Block, Column
from frontporch.models.cable.edges import FLOATING, Edges, Lane, Wire, lane_names
from frontporch.models.errors import InputError, in_range

from ..channel_link.parts import ChannelLinkBus, data_lanes
from ..parts.bus import PinBus, Signal
from ..parts.clock import step_ns
from ..parts.recorder import Interval
from ..sim.simulators import has_x

_PAIRS = ("01", "10")
"""P and N at each level."""


class LvdsBus(ChannelLinkBus):
    """A `ChannelLinkBus` that may also have the N wires, each named as its P wire with `_n`.

    A pair floats if a wire is X or Z, if P equals N, or if the optional `oe` is low. A part that
    drives the bus drives `oe` too. Verilator has no Z, so there a floating wire is driven low.
    """

    optional: ClassVar[tuple[str, ...]] = (
        *ChannelLinkBus.optional,
        *(f"{pin}_n" for pin in ChannelLinkBus.required + ChannelLinkBus.optional),
        "oe",
    )
    widths: ClassVar[Mapping[str, range]] = dict.fromkeys(("lanes", "lanes_n"), range(3, 5))


class Ds90cr281Bus(PinBus):
    """The transmitter's parallel side. Leave out `txin` and `txclk_in` to send from Python."""

    optional = ("txin", "txclk_in", "pwrdn_n")
    widths: ClassVar[Mapping[str, range]] = {"txin": range(28, 29)}


class Ds90cr282Bus(PinBus):
    """The receiver's parallel side. Any pin may be left out."""

    optional = ("rxout", "rxclk_out", "pwrdn_n")
    widths: ClassVar[Mapping[str, range]] = {"rxout": range(28, 29)}


def lane_places(bus: ChannelLinkBus) -> dict[Lane, tuple[str, int]]:
    """The pin, and the bit of it, that has each lane's P wire."""
    places: dict[Lane, tuple[str, int]] = dict(enumerate(data_lanes(bus)))
    for pin in (pin for pin in bus.signals if pin.endswith("_n")):
        if len(bus.signals[pin]) != len(bus.signals.get(pin[:-2], ())):
            raise InputError(f"{pin} has no P wires to match; give {pin[:-2]} the same width")
    return places | {"clock": ("lane_clock", 0)}


class Reader:
    """Turns one interval of recorded pins after another into edges."""

    def __init__(self) -> None:
        if step_ns() > 0.01:
            raise InputError(
                f"a time step of {step_ns():g} ns is too coarse for LVDS; use `timescale 1ns/1ps"
            )
        self._since = int(get_sim_time())
        self._rows = Block({"time": []})

    @property
    def until_ns(self) -> float:
        """Every edge up to this time has been read."""
        return (self._since - 0.5) * step_ns()

    def read(self, interval: Interval) -> None:
        """Go on to `interval`."""
        times = np.unique(np.concatenate([trace["time"] for trace in interval.traces.values()]))
        times = times[(times >= self._since) & (times < interval.end)]
        self._since = interval.end
        self._rows = interval.at(times + 1) | {"time": times * step_ns()}

    def pin(self, pin: str) -> Edges:
        """A pin or a bus, which floats if any bit is X or Z. One that is left out has no edges."""
        if pin not in self._rows:
            return Edges()
        return Edges(self._rows["time"], self._levels(pin, 0, (1 << 28) - 1))

    def wire(self, places: Mapping[Lane, tuple[str, int]], lanes: int) -> Wire:
        """The pairs at `places`. Those of the `lanes` that are left out are low."""
        rows = self._rows
        wire = dict.fromkeys(lane_names(lanes), Edges(rows["time"], np.zeros(len(rows))))
        for lane, (pin, bit) in places.items():
            levels = self._levels(pin, bit)
            if f"{pin}_n" in rows:
                levels[levels + self._levels(f"{pin}_n", bit) != 1] = FLOATING
            if "oe" in rows:
                levels[self._levels("oe", 0) != 1] = FLOATING
            wire[lane] = Edges(rows["time"], levels)
        return wire

    def _levels(self, pin: str, shift: int, mask: int = 1) -> Column:
        levels = self._rows[pin].astype(np.int32) >> shift & mask
        if pin in self._rows.unknown:
            levels[self._rows.unknown[pin].astype(np.int32) >> shift & mask != 0] = FLOATING
        return levels


class Player:
    """Calls `drive(name, level)` at the time of each edge that it is given."""

    def __init__(self, drive: Callable[[Any, int], None]) -> None:
        self._drive = drive
        self._batches = 0
        self._latest: dict[Any, int] = {}
        self._stopped = False

    def play(self, signals: Mapping[Any, Edges]) -> None:
        """Add edges. Those of one name follow the ones that it had before."""
        scale = 1 / step_ns()
        events = [
            (round(time * scale), name, level)
            for name, edges in signals.items()
            for time, level in zip(edges.times_ns.tolist(), edges.levels.tolist(), strict=True)
        ]
        if events:
            self._batches += 1
            cocotb.start_soon(self._run(sorted(events, key=lambda e: e[0]), self._batches))

    def stop(self) -> None:
        """Drop the edges that are still to come."""
        self._stopped = True

    async def _run(self, events: list[tuple[int, Any, int]], batch: int) -> None:
        now = int(get_sim_time())
        for time, name, level in events:
            if time > now:
                await Timer(time - now)
                now = time
            # Two batches may wake in one time step, in either order.
            if batch >= self._latest.get(name, 0) and not self._stopped:
                self._latest[name] = batch
                self._drive(name, level)


class LvdsDriver:
    """Drives one pair of `bus` at a time. They all float at first."""

    def __init__(self, bus: ChannelLinkBus, floating: int | None) -> None:
        self._places = lane_places(bus)
        self._signals: Mapping[str, Signal] = bus.signals
        self._floating = "ZZ" if has_x(cocotb.SIM_NAME) else "00"
        if floating is not None:
            self._floating = _PAIRS[in_range("floating", floating, 0, 1)]
        self._bits = {pin: ["0"] * len(signal) for pin, signal in bus.signals.items()}
        self._driven: set[Lane] = set()
        for lane in self._places:
            self(lane, FLOATING)

    def __call__(self, lane: Lane, level: int) -> None:
        if lane not in self._places:
            return
        pin, bit = self._places[lane]
        pair = self._floating if level == FLOATING else _PAIRS[level]
        for wire, letter in zip((pin, f"{pin}_n"), pair, strict=True):
            if wire in self._signals:
                self._bits[wire][-1 - bit] = letter
                text = "".join(self._bits[wire])
                self._signals[wire].value = LogicArray(text) if len(text) > 1 else text
        if "oe" in self._signals:
            (self._driven.discard if level == FLOATING else self._driven.add)(lane)
            self._signals["oe"].value = int(bool(self._driven))
