"""A cable at work on arrays of edges."""

import numpy as np

from ..block import Column
from ..channel_link.layout import SLOTS
from ..errors import InputError
from ..finding import Finding
from .cable import SIGMAS, Cable
from .edges import FLOATING, NO_EDGES, EdgeHistory, Edges, Lane, Output, Wire, add_wire, lane_names


class CableModel:
    """Carries a link's edges through `cable`. The result does not depend on how a run is cut.

    A bit error inverts a lane for one seventh of a clock period, counted from the rising edges of
    the clock that goes in. So there are errors only once it has made two periods alike.
    """

    def __init__(self, cable: Cable) -> None:
        if not isinstance(cable, Cable):
            raise InputError(f"cable is {cable!r}; use a Cable")
        self.cable = cable
        sources = {lane: lane for lane in lane_names(cable.lanes)}
        for one, other in cable.swapped_lanes:
            sources[one], sources[other] = sources[other], sources[one]
        delays = cable.delays_ns()
        self._pairs = {
            source: _Pair(cable, lane, number, delays[lane])
            for number, (lane, source) in enumerate(sources.items())
        }
        self._inputs = {lane: EdgeHistory(f"lane {lane}") for lane in sources}
        self._plugged = EdgeHistory("plugged", 1)
        self._rises = np.full(2, np.nan)
        self._started = False

    @property
    def bit_errors(self) -> dict[Lane, int]:
        """How many bits of each lane have been inverted."""
        return {pair.lane: pair.errors for pair in self._pairs.values()}

    @property
    def due_ns(self) -> float:
        """The time of the next thing that `step` has to do, if no more edges come."""
        histories = self._plugged, *self._inputs.values(), *(p.flips for p in self._pairs.values())
        return min(history.next_ns for history in histories)

    def step(self, wire: Wire, *, plugged: Edges = NO_EDGES, until_ns: float = np.inf) -> Wire:
        """What comes out for all that has gone in up to `until_ns`. Later edges are kept.

        Every lane floats while `plugged` is 0. It starts at 1.
        """
        add_wire(self._inputs, wire)
        self._plugged.add(plugged)
        taken = {lane: history.take(until_ns) for lane, history in self._inputs.items()}
        plugs = self._plugged.take(until_ns)[0]

        times, levels, _ = taken["clock"]
        if len(rises := times[levels == 1]):
            self._corrupt_bits(rises)
        if not self._started:
            # A stuck lane takes its level when the first edge of any lane goes in.
            first = np.sort(np.concatenate([times[:1] for times, _, _ in taken.values()]))[:1]
            plugs, self._started = np.union1d(plugs, first), bool(len(first))

        out = {}
        for source, pair in self._pairs.items():
            times, history = taken[source][0], self._inputs[source]
            for more in (plugs, pair.flips.take(until_ns)[0]):
                times = np.union1d(times, more) if len(more) else times
            out[pair.lane] = pair.carry(times, history, self._plugged) if len(times) else NO_EDGES
        self._plugged.forget(until_ns)
        return out

    def finish(self) -> list[Finding]:
        """End the run, and return what is wrong with the cable's levels."""
        return self.cable.check()

    def _corrupt_bits(self, rises: Column) -> None:
        rises = np.concatenate([self._rises, rises])
        self._rises, periods = rises[-2:], np.diff(rises)
        steady = abs(periods[1:] - periods[:-1]) < periods[1:] / SLOTS
        for pair in self._pairs.values():
            pair.corrupt(rises[2:][steady], periods[1:][steady] / SLOTS)


class _Pair:
    """The pair that ends at `lane`. Each use of chance has its own generator."""

    def __init__(self, cable: Cable, lane: Lane, number: int, delay_ns: float) -> None:
        self.lane, self._cable, self._delay_ns = lane, cable, delay_ns
        self.flips, self.errors = EdgeHistory("bit errors", 0), 0
        self._rate, self._readable = cable.error_rates().get(lane, 0.0), not cable.check()
        self._uniform, self._gaussian, self._chance = (
            np.random.default_rng([cable.seed, use, number]) for use in (1, 2, 3)
        )
        self._flips_in_order, self._output = Output(), Output()
        self._sent = Output()

    def corrupt(self, rises: Column, bit_ns: Column) -> None:
        if not self._rate:
            return
        cycle, bit = np.nonzero(self._chance.random((len(rises), SLOTS)) < self._rate)
        times = rises[cycle, None] + (bit[:, None] + [0, 1]) * bit_ns[cycle, None]
        self.flips.add(self._flips_in_order(times.ravel(), np.tile([1, 0], len(bit))))
        self.errors += len(bit)

    def carry(self, times: Column, source: EdgeHistory, plugged: EdgeHistory) -> Edges:
        cable, levels = self._cable, source.at(times)
        inverted = self.flips.at(times) ^ (self.lane in cable.swapped_pairs)
        levels = np.where(levels == FLOATING, FLOATING, levels ^ inverted)
        if self.lane in cable.stuck:
            levels[:] = cable.stuck[self.lane]
        levels[(plugged.at(times) != 1) | (not self._readable)] = FLOATING
        source.forget(times[-1])
        self.flips.forget(times[-1])

        edges = self._sent(times, levels)
        moved = edges.times_ns + self._delay_ns
        if cable.jitter_ps:
            moved += (self._uniform.random(len(moved)) - 0.5) * (cable.jitter_ps / 1000)
        if cable.jitter_rms_ps:
            sigmas = self._gaussian.standard_normal(len(moved)).clip(-SIGMAS, SIGMAS)
            moved += sigmas * (cable.jitter_rms_ps / 1000)
        return self._output(moved, edges.levels)
