"""The DS90CR281 as a cocotb part."""

from collections import deque
from typing import Any

import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer
from numpy.typing import ArrayLike

from frontporch.models.cable import Cable, Edges
from frontporch.models.ds90cr28x import Ds90cr281Model
from frontporch.models.ds90cr28x.transmitter import checked_words
from frontporch.models.errors import InputError, positive
from frontporch.models.finding import Finding

from ..channel_link import ChannelLinkBus
from ..parts.bus import checked_bus
from ..parts.clock import step_ns, to_steps
from ..parts.failure import STILL_NS, TIMED_OUT, PartFailure
from ..parts.recorder import Recorder
from .cable import slack_ns
from .live import Alarm, Judged, Pluggable, Powered, Switch, make_model
from .pins import Ds90cr281Bus, LvdsDriver, Player, Reader

_POLL_NS = 25


class Ds90cr281(Pluggable, Powered, Judged):
    """A transmitter that drives `lvds`, through `cable` if there is one.

    The design drives its parallel side, `bus`, whose timing is checked; `lvds` may then be None.
    Or else it has its own clock of `clock_hz`, which first rises half a period from now, and takes
    words from `send`. They wait for the lock, and the last one is repeated; the first is 0.

    A pair that floats is Z, or takes the level `floating`, as behind a fail-safe input buffer.
    `options` are those of `Ds90cr281Model`, such as `lock_time_ns`.
    """

    def __init__(
        self,
        lvds: ChannelLinkBus | None,
        bus: Ds90cr281Bus | None = None,
        *,
        clock_hz: float | None = None,
        cable: Cable | None = None,
        floating: int | None = None,
        **options: Any,
    ) -> None:
        if bus is not None:
            checked_bus(bus, Ds90cr281Bus)
        signals, pins = (bus.signals, {**bus.tied, **bus.signals}) if bus else ({}, {})
        if ("txclk_in" in signals, "txin" in pins) != (clock_hz is None,) * 2:
            raise InputError("a DS90CR281 needs a bus with txclk_in and txin, or else a clock_hz")
        self._period_ns = None if clock_hz is None else 1e9 / positive("clock_hz", clock_hz)
        self._model, self._reader = make_model(Ds90cr281Model, options), Reader()
        # What the chip does is known half a nanosecond ahead at the least.
        self._attach(cable, 4, Alarm(self._update, min(slack_ns(cable), 0.4)))
        self._player = Player(LvdsDriver(lvds, floating) if lvds is not None else lambda *_: None)
        super().__init__()
        self._power = None if "pwrdn_n" in pins else Switch(self._alarm)
        self._recorder = Recorder(pins, on_full=self._update)
        self._words: deque[int] = deque()
        self._start_ns, self._cycles = get_sim_time() * step_ns(), 0
        self._word, self._taken_ns = 0, -np.inf
        self._alarm.watch(signals[pin].value_change for pin in signals.keys() & {"pwrdn_n"})
        self._alarm.watch(signals[pin].rising_edge for pin in signals.keys() & {"txclk_in"})
        self._alarm.after()

    @property
    def locked(self) -> bool:
        """Whether the PLL was locked at the latest rising edge of the clock."""
        return self._model.locked

    def send_nowait(self, words: ArrayLike) -> None:
        """Queue a word, or an array of them."""
        if self._period_ns is None:
            raise InputError("the design drives txin; to send from Python, give a clock_hz instead")
        self._words.extend(checked_words(np.atleast_1d(words)).tolist())

    async def send(self, words: ArrayLike) -> None:
        """Queue a word, or an array of them. It is `wait` that waits until they have gone."""
        self.send_nowait(words)

    def idle(self) -> bool:
        """Whether every word has left the chip."""
        gone_ns = self._taken_ns + 2 * (self._period_ns or 0)
        return not self._words and get_sim_time("ns") >= gone_ns

    async def wait(self, *, timeout_ns: float | None = None) -> None:
        """Wait until the PLL is locked and every word has left the chip.

        Fails the test after `timeout_ns`; with no limit given, once it has been without a lock
        for 100 us longer than its lock time.
        """
        usual_ns = self._model.lock_time_ns + STILL_NS
        limit_ns = usual_ns if timeout_ns is None else positive("timeout_ns", timeout_ns)
        since_ns = get_sim_time("ns")
        while not (self.locked and self.idle()):
            now_ns = get_sim_time("ns")
            since_ns = now_ns if self.locked and timeout_ns is None else since_ns
            if now_ns - since_ns >= limit_ns or self._findings is not None:
                what = f"has {len(self._words)} words to send" if self.locked else "has no lock"
                late = TIMED_OUT.broken(f"it {what} after {now_ns - since_ns:g} ns", time_ns=now_ns)
                raise PartFailure(self.name, [late, *self.finish()])
            await Timer(to_steps(_POLL_NS))

    def _update(self) -> None:
        if self._findings is not None:
            return
        self._reader.read(self._recorder.take())
        until_ns = self._reader.until_ns
        pins = {pin: self._reader.pin(pin) for pin in Ds90cr281Bus.optional}
        if self._power:
            pins["pwrdn_n"] = self._power.take()
        if self._period_ns:
            pins |= self._own_edges(self._period_ns, until_ns)
        wire = self._model.step(**pins, until_ns=until_ns)
        self._player.play(self._carry(wire, until_ns))
        self._alarm.after(self._model.due_ns)

    def _own_edges(self, period_ns: float, until_ns: float) -> dict[str, Edges]:
        """The next cycle of the part's own clock, once the last one has risen."""
        fall_ns = self._start_ns + self._cycles * period_ns
        rise_ns = fall_ns - period_ns / 2
        if until_ns < rise_ns:
            self._alarm.after(rise_ns)
            return {}
        self._cycles += 1
        self._alarm.after(rise_ns + period_ns)
        if self._words and self.locked:
            self._word, self._taken_ns = self._words.popleft(), rise_ns + period_ns
        times = [max(fall_ns, until_ns + step_ns() / 4), rise_ns + period_ns]
        return {"txclk_in": Edges(times, [0, 1]), "txin": Edges(times[:1], [self._word])}

    def _conclude(self) -> list[Finding]:
        self._recorder.stop()
        self._player.stop()
        # Its own port has nothing to note.
        findings = [f for f in self._model.finish() if f.severity != "note" or not self._period_ns]
        return [*findings, *self._cable_findings()]
