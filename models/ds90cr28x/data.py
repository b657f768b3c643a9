"""The switching characteristics of the DS90CR281 and DS90CR282, and of two faster relatives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..channel_link.layout import SLOTS
from ..errors import InputError, not_negative
from ..pin_timing import Limit, PinTiming

RISING_SLOT = 5
"""The slot into which the clock lane rises. The tables call it bit 0."""

ByClock = Mapping[float, float]
"""A figure at each clock in MHz for which the datasheet gives it."""
BitsByClock = Mapping[float, Sequence[float]]
"""The same, for each of the seven bits, in ns from the clock lane's rising edge."""


def at_period(table: ByClock | BitsByClock, periods_ns: Column) -> Column:
    """A table's figures at other clocks: linear in the period between its rows, and in
    proportion to the period beyond them. No datasheet says so."""
    rates = sorted(table, reverse=True)
    known, rows = 1000 / np.array(rates), np.array([table[rate] for rate in rates], np.float64)
    inside = periods_ns.clip(known[0], known[-1])
    place = np.interp(inside, known, np.arange(len(known)))
    below = place.astype(np.intp)
    low, high = rows[below].T, rows[np.minimum(below + 1, len(known) - 1)].T
    return ((low + (high - low) * (place - below)) * (periods_ns / inside)).T


@dataclass(frozen=True, kw_only=True)
class ChipData:
    """What a transmitter's table and a receiver's have in common."""

    name: str
    period: Limit
    """TCIP or RCOP."""
    clock_delay_ns: tuple[float, float]
    """TCCD or RCCD, least and most."""
    lock_time_ns: float = 10e6
    """TPLLS or RPLLS."""
    power_down_ns: float
    """TPDD or RPDD."""
    pll_slack: float = 0.1
    """Assumed: the PLL follows a period within this part of the last one, and of `period`."""

    def clock_delay(self, chosen_ns: float | None) -> float:
        """`chosen_ns` if the table allows it; for None, the middle of the table's range."""
        least, most = self.clock_delay_ns
        if chosen_ns is not None and not least <= not_negative("clock_delay_ns", chosen_ns) <= most:
            raise InputError(
                f"clock_delay_ns is {chosen_ns}; the {self.name} has {least} to {most}"
            )
        return (least + most) / 2 if chosen_ns is None else chosen_ns


@dataclass(frozen=True, kw_only=True)
class TransmitterData(ChipData):
    """A transmitter's table. `dataclasses.replace` makes another member of the family."""

    high: Limit
    low: Limit
    setup: Limit
    hold: Limit
    channel_skew_ps: float
    """TCCS."""
    positions_ns: Mapping[str, BitsByClock]
    """TPPos: "min", "typical" and "max"."""

    def timing(self) -> PinTiming:
        """The limits of the parallel port."""
        limits = {name: getattr(self, name) for name in ("setup", "hold", "high", "low", "period")}
        return PinTiming(chip=self.name, **limits)


@dataclass(frozen=True, kw_only=True)
class ReceiverData(ChipData):
    """A receiver's table. `dataclasses.replace` makes another member of the family."""

    skew_margin_ps: ByClock
    """RSKM."""
    hold_ns: ByClock
    """RHRC."""
    window_opens_ns: BitsByClock
    window_closes_ns: BitsByClock
    """Each bit is sampled at some time between the two."""


def _pulse(symbol: str, level: str, source: str) -> Limit:
    return Limit(
        symbol, f"TxCLK IN {level} time", min_periods=0.35, max_periods=0.65, source=source
    )


_281 = "DS90CR281/282, Transmitter Switching Characteristics"
DS90CR281 = TransmitterData(
    name="DS90CR281",
    period=Limit("TCIP", "TxCLK IN period", min_ns=25, max_ns=50, source=_281),
    high=_pulse("TCIH", "high", _281),
    low=_pulse("TCIL", "low", _281),
    # 8 ns at 40 MHz, and 14 ns at 20 MHz, which is 0.28 T.
    setup=Limit("TSTC", "TxIN set-up", min_ns=8, min_periods=0.28, source=_281),
    hold=Limit("THTC", "TxIN hold", min_ns=2.5, source=_281),
    clock_delay_ns=(5, 9.7),
    power_down_ns=100,
    channel_skew_ps=350,
    positions_ns={
        "min": {
            20: (-0.2, 6.3, 12.8, 20, 27.2, 34.5, 42.2),
            40: (-0.1, 2.9, 6.1, 9.7, 13, 17, 20.3),
        },
        "typical": {
            20: (0.15, 7.2, 13.6, 20.8, 28, 35.2, 42.6),
            40: (0.1, 3.3, 6.6, 10.2, 13.5, 17.4, 20.8),
        },
        "max": {
            20: (0.35, 7.5, 14.6, 21.5, 28.5, 35.6, 42.9),
            40: (0.3, 3.9, 7.1, 10.7, 14.1, 17.8, 21.4),
        },
    },
)

_RSKM_PS: ByClock = {20: 1100, 40: 700}


def _window(side: int) -> BitsByClock:
    """The start (0) or end (1) of the DS90CR282's sampling window, which its datasheet omits.

    Note 6 divides a bit into the window, TCCS, and RSKM on each side. This is the widest window
    that leaves that much both to a typical DS90CR281 and to a serializer with bit n at nT/7.
    """
    table = {}
    for mhz, margin_ps in _RSKM_PS.items():
        period, typical = 1000 / mhz, DS90CR281.positions_ns["typical"][mhz]
        edges = np.array([(*typical, period + typical[0]), np.linspace(0, period, SLOTS + 1)])
        clear = (margin_ps + DS90CR281.channel_skew_ps / 2) / 1000
        bounds = edges.min(axis=0)[1:] - clear if side else edges.max(axis=0)[:-1] + clear
        table[mhz] = tuple(bounds.tolist())
    return table


_282 = "DS90CR281/282, Receiver Switching Characteristics"
DS90CR282 = ReceiverData(
    name="DS90CR282",
    period=Limit("RCOP", "clock period", min_ns=25, max_ns=50, source=_282),
    clock_delay_ns=(7.6, 11.9),
    power_down_ns=1000,
    skew_margin_ps=_RSKM_PS,
    hold_ns={20: 16, 40: 6.5},
    window_opens_ns=_window(0),
    window_closes_ns=_window(1),
)

_285 = "DS90CR285/286 (SNLS130C), Transmitter Switching Characteristics"
DS90CR285 = TransmitterData(
    name="DS90CR285",
    period=Limit("TCIP", "TxCLK IN period", min_ns=15, max_ns=50, source=_285),
    high=_pulse("TCIH", "high", _285),
    low=_pulse("TCIL", "low", _285),
    setup=Limit("TSTC", "TxIN set-up", min_ns=2.5, source=_285),
    hold=Limit("THTC", "TxIN hold", min_ns=0, source=_285),
    clock_delay_ns=(3, 5.5),
    power_down_ns=100,
    channel_skew_ps=250,
    positions_ns={
        "min": {
            40: (-0.4, 3.1, 6.5, 10.2, 13.7, 17.3, 21.0),
            66: (-0.4, 1.8, 4.0, 6.2, 8.4, 10.6, 12.8),
        },
        "typical": {
            40: (0, 3.3, 6.8, 10.4, 13.9, 17.6, 21.2),
            66: (0, 2.2, 4.4, 6.6, 8.8, 11.0, 13.2),
        },
        "max": {
            40: (0.4, 4.0, 7.6, 11.0, 14.6, 18.2, 21.8),
            66: (0.3, 2.5, 4.7, 6.9, 9.1, 11.3, 13.5),
        },
    },
)

_288A = "DS90CR287/288A (SNLS056G), Receiver Switching Characteristics"
DS90CR288A = ReceiverData(
    name="DS90CR288A",
    period=Limit("RCOP", "clock period", min_ns=11.76, max_ns=50, source=_288A),
    clock_delay_ns=(5.5, 9.5),
    power_down_ns=1000,
    skew_margin_ps={85: 290},
    hold_ns={85: 3.5},
    # RSPos, least and most.
    window_opens_ns={85: (0.49, 2.17, 3.85, 5.53, 7.21, 8.89, 10.57)},
    window_closes_ns={85: (1.19, 2.87, 4.55, 6.23, 7.91, 9.59, 11.27)},
)
