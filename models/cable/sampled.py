"""A cable between a transmitter and a receiver that are simulated in blocks."""

import numpy as np

from ..block import Block, Column
from ..channel_link.layout import SLOTS
from ..errors import InputError, in_range, positive
from ..finding import Finding
from .cable import Cable
from .edges import FLOATING, NO_EDGES, EdgeHistory, Edges, Wire, lane_names
from .model import CableModel


class Sampler:
    """An FPGA's input flip-flops, with no set-up or hold time. They read `rxin` and `rxclk_in`.

    A floating lane reads as the level `floating`, or as noise if that is None.
    """

    def __init__(self, lanes: int, *, floating: int | None = None, seed: int = 1) -> None:
        self._floating = None if floating is None else in_range("floating", floating, 0, 1)
        self._histories = {lane: EdgeHistory(f"lane {lane}") for lane in lane_names(lanes)}
        self._noise = [np.random.default_rng([seed, 4, n]) for n in range(len(self._histories))]

    def __call__(self, wire: Wire, times_ns: Column) -> Block:
        """The levels at `times_ns`, which may have a second axis."""
        levels = []
        for (lane, history), noise in zip(self._histories.items(), self._noise, strict=True):
            history.add(wire.get(lane, NO_EDGES))
            seen = history.at(times_ns)
            loose = seen == FLOATING
            chatter = noise.random(np.count_nonzero(loose)) < 0.5
            seen[loose] = chatter if self._floating is None else self._floating
            levels.append(seen.astype(np.uint8))
            if times_ns.size:
                history.take(times_ns.flat[-1])
                history.forget(times_ns.flat[-1])
        *data, clock = levels
        return Block({"rxin": sum(seen << n for n, seen in enumerate(data)), "rxclk_in": clock})


class SampledCable:
    """In: `txout txclk_out`, and if you like `oe` and `plugged`. Out: `rxin rxclk_in`.

    Columns have one value a slot, as one axis or as rows of seven; `oe` and `plugged` may have one
    a row. The transmitter's edges are on time, and the receiver's PLL is perfect: it samples in
    the middle of the clock lane's mean bit. The latency is seven slots at any length.

    A lane floats while `oe` or `plugged` is 0, and before the first word arrives. It then reads as
    the level `floating`, or as noise if that is None.
    """

    def __init__(self, cable: Cable, *, clock_hz: float, floating: int | None = None) -> None:
        self._model, self._lanes = CableModel(cable), cable.lanes
        self._sampler = Sampler(cable.lanes, floating=floating, seed=cable.seed)
        self._bit_ns = 1e9 / positive("clock_hz", clock_hz) / SLOTS
        delays = cable.delays_ns()
        self._offset_ns = delays["clock"] + (0.5 - SLOTS) * self._bit_ns
        lead_ns = delays["clock"] - min(delays.values()) + cable.reach_ns
        if lead_ns >= SLOTS * self._bit_ns:
            raise InputError(
                f"skew and jitter bring a lane {lead_ns:g} ns ahead of the clock; "
                "keep them under a clock period"
            )
        self._slots = 0

    @property
    def bit_errors(self) -> int:
        """How many bits have been inverted, on all lanes."""
        return sum(self._model.bit_errors.values())

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        data, clock = block["txout"], block["txclk_out"]
        if data.shape != clock.shape or clock.max(initial=0) > 1:
            raise InputError('txout and txclk_out need one value a slot; use stage "7x" or "ddr"')
        if data.max(initial=0) >> self._lanes:
            raise InputError(f"txout has more than {self._lanes} lanes; give the cable as many")
        times = (self._slots + np.arange(data.size)) * self._bit_ns
        self._slots += data.size

        def flag(name: str) -> Column:
            column = block[name].ravel() != 0 if name in block else np.ones(len(block), bool)
            return column.repeat(data.size // max(1, column.size))

        driven = flag("oe")
        levels = [*(data.ravel() >> lane & 1 for lane in range(self._lanes)), clock.ravel()]
        wire = {
            lane: Edges(times, np.where(driven, level.astype(np.int8), FLOATING))
            for lane, level in zip(lane_names(self._lanes), levels, strict=True)
        }
        until_ns = (self._slots - 0.25) * self._bit_ns
        wire_out = self._model.step(wire, plugged=Edges(times, flag("plugged")), until_ns=until_ns)
        return self._sampler(wire_out, times.reshape(data.shape) + self._offset_ns)

    def finish(self) -> list[Finding]:
        """End the run, and return what is wrong with the cable's levels."""
        return self._model.finish()
