"""The base of every part that watches pins."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, Event, First, Timer
from cocotb_bus.monitors import BusMonitor

from frontporch.models.errors import InputError, positive
from frontporch.models.finding import Finding

from .bus import PinBus, Signal, checked_signal
from .clock import step_ns, to_steps
from .failure import DEAD_CLOCK, NOTHING_SEEN, STILL_NS, TIMED_OUT, PartFailure, judge
from .recorder import Interval, Recorder

T = TypeVar("T")


class Sink(BusMonitor, Generic[T]):
    """Watches `bus` from now on, queues what it receives, and judges it in `check`.

    A sink whose findings were never asked for checks itself when the test ends.

    A subclass gets the pins in `_take`, where the clock is `clk` and the reset `rst`, and hands
    items to `_recv`. It gives its findings in `_conclude`, and may end a wait in `_stalled`.
    Its `clock` may be the name of a pin of the bus, which then keeps that name.
    """

    def __init__(
        self,
        bus: PinBus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
    ) -> None:
        self._clock_pin = clock if isinstance(clock, str) and clock in bus.signals else "clk"
        clock = checked_signal("the clock", bus.signals.get(self._clock_pin, clock))
        if reset is not None:
            checked_signal("the reset", reset)
        name = type(self).__name__ + (f"({bus.prefix})" if bus.prefix else "")
        polarity = {"reset" if reset_active_level else "reset_n": reset}
        super().__init__(bus.entity, name, clock, **polarity)
        self.bus = bus
        self._findings: list[Finding] | None = None
        self._cycles = self._cycles_running = 0
        self._last_edge = int(get_sim_time())
        self._recorder = Recorder(
            {**bus.tied, **bus.signals, self._clock_pin: clock},
            clock=self._clock_pin,
            reset=reset,
            reset_active_level=reset_active_level,
            on_full=self._update,
        )

    def __bool__(self) -> bool:
        return True  # A Monitor with an empty queue would be false.

    def count(self) -> int:
        """The number of items that are waiting."""
        self._update()
        return len(self._recvQ)

    def empty(self) -> bool:
        """Whether no item is waiting."""
        return not self.count()

    def clear(self) -> None:
        """Drop the items that are waiting."""
        self._update()
        self._recvQ.clear()

    def recv_nowait(self) -> T:
        """The next item. Fails the test if there is none."""
        if not self._recvQ and self.empty():
            raise PartFailure(self.name, [NOTHING_SEEN.broken("nothing is waiting to be received")])
        item: T = self._recvQ.popleft()
        return item

    async def recv(self, *, timeout_ns: float | None = None) -> T:
        """The next item, after waiting for it as `wait` does."""
        await self.wait(timeout_ns=timeout_ns)
        return self.recv_nowait()

    async def wait(self, *, timeout_ns: float | None = None) -> None:
        """Wait until an item is there. It returns at a clock edge, some cycles after it came.

        Fails the test after `timeout_ns`. With no limit given, it fails once the pins look dead.
        """
        await self._wait_for(1, timeout_ns)

    def finish(self) -> list[Finding]:
        """Stop watching, and return the findings. Items that are waiting can still be received."""
        if self._findings is None:
            self._update()
            self.kill()
            self._findings = [*self._blind(), *self._conclude()]
        return list(self._findings)

    def check(self, *, waive: Iterable[str] = ()) -> list[Finding]:
        """`finish`, log the findings, and fail the test on an error whose rule is not waived."""
        return judge(self, self.log, waive)

    def kill(self) -> None:
        """Stop watching, and judge nothing."""
        if self._findings is None:
            self._findings = [NOTHING_SEEN.broken("the part was killed before it was checked")]
            self._recorder.stop()

    def _take(self, interval: Interval) -> None:
        """Take what the pins did next."""
        raise NotImplementedError

    def _conclude(self) -> Iterable[Finding]:
        """The findings of the whole run."""
        return ()

    def _stalled(self, cycles: int) -> str | None:
        """Why a wait that has lasted `cycles` is in vain, or None if there is still hope."""
        return f"nothing came in {cycles} cycles" if cycles > 1 << 16 else None

    def _update(self) -> None:
        if self._findings is None:
            interval = self._recorder.take()
            if len(edges := interval.edges(self._clock_pin)):
                reset = Interval({"rst": interval.traces["rst"]}, interval.end).at(edges)["rst"]
                self._cycles += len(edges)
                self._cycles_running += len(edges) - int(reset.sum())
                self._last_edge = int(edges[-1])
            self._take(interval)

    def _blind(self) -> Iterable[Finding]:
        if not self._cycles:
            yield NOTHING_SEEN.broken(f"{self.clock._path} made no rising edge")
        elif not self._cycles_running:
            yield NOTHING_SEEN.broken(
                f"the reset was set in all {self._cycles} cycles",
                cause="it was never released, or reset_active_level is wrong",
            )

    async def _wait_for(self, items: int, timeout_ns: float | None) -> None:
        if timeout_ns is not None:
            positive("timeout_ns", timeout_ns)
        if len(self._recvQ) >= items:
            return
        if self._callbacks:
            raise InputError(f"{self.name} hands its items to a callback; do not wait for them")
        self._update()
        start = int(get_sim_time())
        first, came = self._cycles, (self._cycles, len(self._recvQ))
        while len(self._recvQ) < items:
            now = int(get_sim_time())
            if self._findings is not None:
                raise PartFailure(self.name, [TIMED_OUT.broken("the part has finished")])
            if timeout_ns is None:
                deadline = max(start, self._last_edge) + to_steps(STILL_NS)
                self._give_up_if_dead(now >= deadline, self._cycles - came[0])
            elif now >= (deadline := start + to_steps(timeout_ns)):
                why = f"nothing came in {timeout_ns:g} ns ({self._cycles - first} cycles)"
                raise PartFailure(self.name, [TIMED_OUT.broken(why, time_ns=now * step_ns())])
            # Looking costs as much as a dozen cycles, so a long wait looks less often.
            cycles = min(max(16, (self._cycles - first) // 64), 2048)
            await First(ClockCycles(self.clock, cycles), Timer(deadline - now))
            if self.count() > came[1]:
                came = self._cycles, len(self._recvQ)

    def _give_up_if_dead(self, still: bool, cycles: int) -> None:
        if still:
            why, cause = f"{self.clock._path} has not risen for {STILL_NS // 1000} us", DEAD_CLOCK
        elif stalled := self._stalled(cycles):
            why, cause = stalled, None
        else:
            return
        gave_up = TIMED_OUT.broken(why, cause=cause, time_ns=get_sim_time("ns"))
        raise PartFailure(self.name, [gave_up, *self.finish()])

    async def _monitor_recv(self) -> None:
        try:
            await Event().wait()
        finally:  # cocotb cancels its tasks when the test ends, and one that raises fails it.
            if self._findings is None:
                self.check()
