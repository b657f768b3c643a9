"""The DS90CR282 in real time."""

from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..cable.edges import FLOATING, NO_EDGES, EdgeHistory, Edges, Output, Wire, add_wire, lane_names
from ..channel_link import wire as forms
from ..channel_link.clock_lane import is_clock_word, wrong_clock_word
from ..channel_link.layout import SLOTS
from ..errors import InputError, in_range
from ..finding import Finding, FindingLog, Rule
from ..pin_timing.checker import PERIOD, TOLERANCE_NS
from .data import DS90CR282, RISING_SLOT, ReceiverData, at_period
from .pll import UNKNOWN_INPUT, Pll, flag

SAMPLING_WINDOW = Rule(
    "ds90cr28x-sampling-window",
    "A data lane does not change while the receiver may be sampling it.",
    "DS90CR281/282, RSKM and Note 6",
)
CLOCK_SHAPE = Rule(
    "ds90cr28x-clock-lane-shape",
    "The clock lane is high for four bits and low for three.",
    "DS90CR281/282, Figure 13",
)

_WIDTH = 28
_LANES = forms.lane_count(_WIDTH)
_TAIL = SLOTS - RISING_SLOT
"""The bits of a clock cycle that end a word."""
_MEAN_OF = 16
"""The periods whose mean is held against RCOP, so that jitter within RSKM does not break it."""


@dataclass(frozen=True)
class Received:
    """The receiver's outputs, and the `words` that `rxclk_out` strobes at `times_ns`."""

    rxout: Edges
    rxclk_out: Edges
    words: Column
    times_ns: Column


class Ds90cr282Model:
    """The receiver, from the edges of its five pairs to those of its parallel port.

    Each bit is read at a random time in its sampling window, which is laid out between two rising
    edges of the clock lane. A floating lane reads 1. `rxclk_out` rises RCCD after the clock lane
    and is high for half a period; `rxout` changes RHRC after it. A word is strobed by the second
    clock edge after the one in its slot 5. Both outputs stand still without a lock: when the clock
    stops, and from RPDD after `pwrdn_n` falls.

    chip            The part's table.
    lock_time_ns    In place of RPLLS, which is 10 ms.
    clock_delay_ns  RCCD; by default the middle of its range.
    seed            Decides where in its window each bit is read.
    """

    def __init__(
        self,
        *,
        chip: ReceiverData = DS90CR282,
        lock_time_ns: float | None = None,
        clock_delay_ns: float | None = None,
        seed: int = 1,
    ) -> None:
        if not isinstance(chip, ReceiverData):
            raise InputError("chip is no receiver's table; use one such as DS90CR282")
        self._chip, self.clock_delay_ns = chip, chip.clock_delay(clock_delay_ns)
        self._random = np.random.default_rng([in_range("seed", seed, 0, 2**63 - 1), 5])
        self._log = FindingLog()
        self._pll = Pll(chip, lock_time_ns, self._log)
        self.lock_time_ns = self._pll.lock_time_ns
        self._histories = {lane: EdgeHistory(f"lane {lane}") for lane in lane_names(_LANES)}
        self._rxout, self._rxclk_out = Output(), Output()
        self._periods = np.full(_MEAN_OF - 1, np.nan)
        self._bits, self._word = np.zeros((1, SLOTS), np.uint8), np.zeros(1, np.uint32)
        self._rise = -np.inf

    @property
    def locked(self) -> bool:
        """Whether the PLL was locked at the latest rising edge."""
        return self._pll.locked

    @property
    def due_ns(self) -> float:
        """The time of the clock lane's next edge, if one was given ahead of time."""
        return self._histories["clock"].next_ns

    def step(self, wire: Wire, *, pwrdn_n: Edges = NO_EDGES, until_ns: float = np.inf) -> Received:
        """The edges that follow from the inputs up to `until_ns`. Later inputs are kept.

        `pwrdn_n` starts high.
        """
        add_wire(self._histories, wire)
        times, levels, _ = {n: history.take(until_ns) for n, history in self._histories.items()}[
            "clock"
        ]
        rises = times[levels == 1]
        was_locked = self._pll.locked
        cycles = self._pll.step(rises, *self._pll.power(pwrdn_n, until_ns))
        on, periods = cycles.locked, cycles.periods_ns
        self._check_period(rises, np.where(cycles.regular, periods, np.nan))

        longest_ns = 2 * (self._chip.period.max_ns or np.inf)
        whole = periods <= longest_ns
        bits = np.zeros((len(rises) + 1, SLOTS), np.uint8)
        bits[0] = self._bits
        bits[1:][whole] = self._sample(rises[whole] - periods[whole], periods[whole], on[whole])
        slots = np.hstack([bits[:-1, _TAIL:], bits[1:, :_TAIL]])
        words = forms.lanes_to_word(forms.slots_to_lanes(slots, _LANES), _WIDTH)
        words = np.concatenate([self._word, words])
        self._bits, self._word = bits[-1:], words[-1:]
        self._rise = rises.max(initial=self._rise)
        for history in self._histories.values():
            history.forget(max(self._rise, until_ns - longest_ns))

        # The first edge of a lock only puts a word out. The next one strobes it.
        strobing = np.concatenate([[was_locked], on[:-1]])[: len(on)][on].astype(bool)
        highs, periods, ends = rises[on] + self.clock_delay_ns, periods[on], cycles.ends_ns[on]
        changes = highs + at_period(self._chip.hold_ns, periods)
        clock = np.stack([highs, highs + periods / 2], axis=1)
        levels = np.stack([strobing, np.zeros_like(strobing)], axis=1).astype(np.int8)
        awake, strobed = clock < ends[:, None], strobing & (highs < ends)
        return Received(
            self._rxout(changes[changes < ends], words[1:][on][changes < ends]),
            self._rxclk_out(clock[awake], levels[awake]),
            words[:-1][on][strobed],
            highs[strobed],
        )

    def finish(self) -> list[Finding]:
        """End the run, and return what was wrong on the wire."""
        return [*self._pll.finish(), *sorted(self._log, key=lambda f: (f.time_ns, f.signal))]

    def _sample(self, starts: Column, periods: Column, judged: Column) -> Column:
        """The seven bits of each clock cycle, with one bit of a value for each lane."""
        chip, log = self._chip, self._log
        opens = starts[:, None] + at_period(chip.window_opens_ns, periods)
        closes = starts[:, None] + at_period(chip.window_closes_ns, periods)
        strobes = opens + (closes - opens) * self._random.random(opens.shape)
        bits = np.zeros(opens.shape, np.uint8)
        for lane in range(_LANES):
            history, signal = self._histories[lane], f"rxin[{lane}]"
            levels = history.at(strobes)
            bits |= (levels != 0).view(np.uint8) << lane
            message = f"{signal} floats while the {chip.name} is locked, and reads 1"
            flag(
                log, UNKNOWN_INPUT, strobes[(levels == FLOATING) & judged[:, None]], message, signal
            )

            edges = history.edge_before(closes - TOLERANCE_NS)
            inside = (edges > opens + TOLERANCE_NS) & judged[:, None]
            if inside.any():
                cycle, bit = np.argwhere(inside)[0]
                edge, first, last = (t[cycle, bit] - starts[cycle] for t in (edges, opens, closes))
                message = (
                    f"{signal} changes {edge:.3f} ns after the clock lane rises; the {chip.name} "
                    f"samples bit {bit} between {first:.3f} and {last:.3f} ns"
                )
                flag(log, SAMPLING_WINDOW, edges[inside], message, signal)
        clock = np.roll(self._histories["clock"].at((opens + closes) / 2), RISING_SLOT, axis=1)
        if len(wrong := np.flatnonzero(~is_clock_word(clock) & judged)):
            place = {"signal": "rxclk_in", "time_ns": float(starts[wrong[0]]), "count": len(wrong)}
            log.add(wrong_clock_word(CLOCK_SHAPE, clock[wrong[0]], **place))
        return bits

    def _check_period(self, rises: Column, periods: Column) -> None:
        if not len(rises):
            return
        chip, limit = self._chip, self._chip.period
        periods = np.concatenate([self._periods, periods])
        self._periods = periods[1 - _MEAN_OF :]
        means = np.convolve(periods, np.full(_MEAN_OF, 1 / _MEAN_OF), "valid")
        allowance = max(chip.skew_margin_ps.values()) / 1000 / _MEAN_OF
        least, most = limit.min_ns or 0, limit.max_ns or np.inf
        wrong = np.flatnonzero((means < least - allowance) | (means > most + allowance))
        if len(wrong):
            mean = round(float(means[wrong[0]]), 3)
            finding = PERIOD.broken(
                f"rxclk_in: the period is {mean:.3f} ns ({1000 / mean:.4g} MHz); "
                f"the {chip.name}'s {limit.symbol} is {least:g} to {most:g} ns",
                signal="rxclk_in",
                time_ns=float(rises[wrong[0]]),
                measured=mean,
                expected=least if mean < least else most,
                source=limit.source,
                count=len(wrong),
            )
            self._log.add(finding)
