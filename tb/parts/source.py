"""The base of every part that drives pins."""

from collections.abc import Iterable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, First, Timer, Trigger
from cocotb.types import LogicArray
from cocotb_bus.drivers import BusDriver

from frontporch.models.block import Block
from frontporch.models.errors import InputError, positive

from .bus import PinBus, Signal, checked_signal
from .clock import to_steps
from .failure import DEAD_CLOCK, STILL_NS, TIMED_OUT, PartFailure
from .recorder import Trace

T = TypeVar("T")


def pin_values(block: Block, pin: str, width: int) -> list[Any]:
    """A column as values that cocotb takes: it refuses numpy's scalars. Unknown bits are X."""
    column = block[pin]
    if column.ndim != 1 or column.dtype.kind not in "iu":
        raise InputError(f"{pin} is {column.dtype} of shape {column.shape}; use whole numbers")
    if len(column) and not 0 <= int(column.min()) <= int(column.max()) < 1 << width:
        raise InputError(
            f"{pin} runs from {column.min()} to {column.max()}; "
            f"its {width} bits take 0 to {(1 << width) - 1}"
        )
    values = column.tolist()
    for row in np.flatnonzero(block.unknown.get(pin, ())):
        bits = zip(f"{values[row]:0{width}b}", f"{block.unknown[pin][row]:0{width}b}", strict=True)
        values[row] = LogicArray("".join("X" if mask == "1" else bit for bit, mask in bits))
    return values


async def play(signals: Mapping[str, Signal], block: Block, tick: Trigger) -> None:
    """Put each row on those of `signals` that have a column, and wait for `tick` to take it."""
    columns = [(s, pin_values(block, p, len(s))) for p, s in signals.items() if p in block]
    for row in range(len(block)):
        for signal, values in columns:
            if not row or values[row] != values[row - 1]:
                signal.value = values[row]
        await tick


class Source(BusDriver, Generic[T]):
    """Sends queued items on `bus`, one row a rising edge of `clock`, with no gap between them.

    No item starts while `reset` is set; one that has started is finished.

    As it stands, its items are blocks with a column for each pin. A subclass refuses bad items in
    `_checked`, turns them into blocks in `_blocks`, and may fill the time between in `_filler`.
    It may pass a `Timer` as `clock`, to keep its own time.
    """

    _signals: tuple[str, ...] = ()

    def __init__(
        self,
        bus: PinBus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
    ) -> None:
        own_time = isinstance(clock, Timer)
        self._tick = clock if own_time else checked_signal("the clock", clock).rising_edge
        self._reset = None if reset is None else Trace(checked_signal("the reset", reset))
        self._released = "0" if reset_active_level else "1"
        name = type(self).__name__ + (f"({bus.prefix})" if bus.prefix else "")
        super().__init__(bus.entity, name, clock)
        self.bus = bus
        self._idle = Event()
        self._idle.set()
        self._last_tick: float | None = None

    def send_nowait(self, item: T) -> None:
        """Queue `item`."""
        self.append(item)

    async def send(self, item: T) -> None:  # type: ignore[override, unused-ignore]
        """Queue `item`. As in cocotbext-axi, it is `wait` that waits until it has gone."""
        self.append(item)

    def append(self, transaction: T, *arguments: Any, **options: Any) -> None:
        """Queue an item, with cocotb-bus's `callback` or `event`."""
        super().append(self._checked(transaction), *arguments, **options)
        self._idle.clear()

    def count(self) -> int:
        """The number of items that have not started."""
        return len(self._sendQ)

    def empty(self) -> bool:
        """Whether every item has started."""
        return not self._sendQ

    def idle(self) -> bool:
        """Whether every item has gone."""
        return self._idle.is_set()

    async def wait(self, *, timeout_ns: float | None = None) -> None:
        """Wait for the edge that takes the last row of the last item.

        Fails the test after `timeout_ns`. With no limit given, it fails if the clock stands still
        or the reset stays set.
        """
        limit_ns = STILL_NS if timeout_ns is None else positive("timeout_ns", timeout_ns)
        while not self.idle():
            edge, limit = First(self._tick, self._idle.wait()), Timer(to_steps(limit_ns))
            if timeout_ns is not None:
                await First(self._idle.wait(), limit)
                why, cause = f"not everything was sent in {limit_ns:g} ns", None
            else:
                held = self._held()
                why, cause = f"the clock has not risen for {STILL_NS // 1000} us", DEAD_CLOCK
                if await First(edge, limit) is not limit:
                    await First(self._idle.wait(), limit)
                    if not (held and self._held() and self._sendQ):
                        continue
                    why = f"the reset is still set after {STILL_NS // 1000} us"
                    cause = "it was never released, or reset_active_level is wrong"
            if not self.idle():
                finding = TIMED_OUT.broken(why, cause=cause, time_ns=get_sim_time("ns"))
                raise PartFailure(self.name, [finding])

    def kill(self) -> None:
        """Stop sending, and leave the pins as they are."""
        self._thread.cancel()
        self.clear()
        self._idle.set()

    def _checked(self, item: T) -> Any:
        """What to queue for `item`, which is refused here if it cannot be sent."""
        if not isinstance(item, Block):
            raise InputError(f"{self.name} cannot send {item!r}; use a Block")
        for pin, signal in self.bus.signals.items():
            pin_values(item, pin, len(signal))
        return item

    def _blocks(self, item: Any) -> Iterable[Block]:
        """The rows that carry a queued item."""
        return [item]

    def _filler(self) -> Iterable[Block]:
        """Rows to send while no item can start. With none, the pins keep their levels."""
        return ()

    def _held(self) -> bool:
        return self._reset is not None and self._reset.settled() != self._released

    async def _play(self, blocks: Iterable[Block]) -> bool:
        """Play `blocks`, and say whether they took any time."""
        before = get_sim_time()
        for block in blocks:
            if self._last_tick != get_sim_time() and self._tick is not self.clock:
                await self._tick
            await play(self.bus.signals, block, self._tick)
            self._last_tick = get_sim_time()
        return get_sim_time() != before

    async def _driver_send(self, transaction: Any, sync: bool = True) -> None:
        await self._play(self._blocks(transaction))

    async def _send_thread(self) -> None:
        while True:
            if self._sendQ and not self._held():
                item, callback, event, options = self._sendQ.popleft()
                await self._send(item, callback, event, **options)
                continue
            if not self._sendQ:
                self._idle.set()
            if await self._play(self._filler()):
                continue
            if self._sendQ:
                await self._tick
                self._last_tick = get_sim_time()
            else:
                self._pending.clear()
                await self._pending.wait()
