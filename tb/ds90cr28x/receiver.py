"""The DS90CR282 as a cocotb part."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from frontporch.models.block import Column
from frontporch.models.cable import Cable
from frontporch.models.ds90cr28x import Ds90cr282Model
from frontporch.models.errors import in_range
from frontporch.models.finding import Finding

from ..channel_link import ChannelLinkBus
from ..parts.bus import checked_bus
from ..parts.recorder import Interval, Recorder
from ..parts.sink import Sink
from .live import Alarm, Pluggable, Powered, Switch, make_model
from .pins import Ds90cr282Bus, Player, Reader, lane_places

_TIMEOUT_WORDS = 1024
_FASTEST_NS = 10
"""A period that no part of the family goes below, to turn a lock time into cycles."""


class Ds90cr282(Sink[int], Pluggable, Powered):
    """A receiver on `lvds`, behind `cable` if there is one. It receives the words that it strobes.

    It drives `rxout` and `rxclk_out`, which start at 0, if `bus` has them. With three lanes, the
    fourth is taken as low. `options` are those of `Ds90cr282Model`, such as `lock_time_ns`.
    """

    def __init__(
        self,
        lvds: ChannelLinkBus,
        bus: Ds90cr282Bus | None = None,
        *,
        cable: Cable | None = None,
        **options: Any,
    ) -> None:
        if bus is not None:
            checked_bus(bus, Ds90cr282Bus)
        pins = {**bus.tied, **bus.signals} if bus else {}
        self._places, self._model = lane_places(lvds), make_model(Ds90cr282Model, options)
        self._reader = Reader()
        self._outputs = {p: s for p, s in (bus.signals if bus else {}).items() if p != "pwrdn_n"}
        # With no outputs to drive, the pins are looked at only when a test asks.
        update = self._update if self._outputs else lambda: None
        self._attach(cable, 4, Alarm(update, 0.75 * self._model.clock_delay_ns))
        self._power = None if "pwrdn_n" in pins else Switch(self._alarm)
        self._power_pin = Recorder({pin: pins[pin] for pin in pins.keys() & {"pwrdn_n"}})
        self._player = Player(self._drive)
        super().__init__(lvds, "lane_clock")
        for pin in self._outputs:
            self._drive(pin, 0)
        if self._outputs and cable:
            self._alarm.watch(signal.value_change for signal in lvds.signals.values())
        elif self._outputs:
            self._alarm.watch([self.clock.rising_edge])

    @property
    def locked(self) -> bool:
        """Whether the PLL was locked at the latest rising edge of the clock lane."""
        self._update()
        return self._model.locked

    async def read(self, count: int, *, timeout_ns: float | None = None) -> Column:
        """The next `count` words as one array, after waiting as `wait` does."""
        await self._wait_for(in_range("count", count, 1, 1 << 31), timeout_ns)
        return np.array([self.recv_nowait() for _ in range(count)], np.uint32)

    def kill(self) -> None:
        """Stop, leave the pins as they are, and judge nothing."""
        super().kill()
        self._power_pin.stop()
        self._player.stop()

    def _drive(self, pin: str, level: int) -> None:
        self._outputs[pin].value = level

    def _take(self, interval: Interval) -> None:
        reader = self._reader
        reader.read(Interval({**self._power_pin.take().traces, **interval.traces}, interval.end))
        pwrdn_n = self._power.take() if self._power else reader.pin("pwrdn_n")
        wire = self._carry(reader.wire(self._places, 4), reader.until_ns)
        received = self._model.step(wire, pwrdn_n=pwrdn_n, until_ns=reader.until_ns)
        self._player.play({pin: getattr(received, pin) for pin in self._outputs})
        self._alarm.after(self._model.due_ns)
        for word in received.words.tolist():
            self._recv(word)

    def _conclude(self) -> Iterable[Finding]:
        return [*self._model.finish(), *self._cable_findings()]

    def _stalled(self, cycles: int) -> str | None:
        timeout = _TIMEOUT_WORDS + self._model.lock_time_ns / _FASTEST_NS
        return f"no word came in {cycles} cycles" if cycles > timeout else None
