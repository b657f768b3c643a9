"""Writes and reads the registers of a VSP3200 or VSP3210 at its pins, for cocotb."""

import numpy as np
from cocotb.triggers import Lock, Timer

from frontporch.models.block import Block
from frontporch.models.errors import InputError, positive
from frontporch.models.scanner import Vsp3200ProgrammerModel
from frontporch.models.vsp3200 import Assumptions
from frontporch.models.vsp3200.layout import DATA_BITS
from frontporch.models.vsp3200.rules import UNKNOWN_INPUT

from ..parts.bus import checked_bus
from ..parts.clock import to_steps
from ..parts.failure import PartFailure
from ..parts.source import Source
from .bus import RegisterBus


class RegisterDriver(Source[Block | tuple[int, int]]):
    """The host of a design that stands for the chip. It sends (address, value) as serial writes.

    It makes the steps of `vsp3200_programmer`, each `step_ns` long, and needs no clock.
    """

    def __init__(
        self, bus: RegisterBus, *, assumptions: Assumptions | str = "default", step_ns: float = 50
    ) -> None:
        checked_bus(bus, RegisterBus)
        self._programmer = Vsp3200ProgrammerModel(assumptions=assumptions, step_cycles=1)
        self._turn = Lock()
        super().__init__(bus, Timer(to_steps(positive("step_ns", step_ns))))
        for pin, levels in self._access(0).cut(0, 1).columns.items():
            if pin in bus.signals:
                bus.signals[pin].value = int(levels[0])

    async def write(self, address: int, value: int, *, parallel: bool = False) -> None:
        """Write a register, and wait until that is done."""
        if parallel:
            self._need("a parallel write", "ps", "b_in")
        async with self._turn:
            self.append(self._access(address, value, parallel=parallel))
            await self.wait()

    async def read(self, address: int) -> int:
        """Read a register through the parallel port."""
        self._need("a read", "ps", "b_in", "rd", "b_out")
        steps = self._access(address, read=True)
        after_strobe = int(np.flatnonzero(steps["rd"] != steps["rd"][0])[-1]) + 1
        async with self._turn:
            self.append(steps.cut(0, after_strobe))
            await self.wait()
            levels = str(self.bus.signals["b_out"].value)[-DATA_BITS:]
            self.append(steps.cut(after_strobe))
            await self.wait()
        if set(levels) - set("01"):
            finding = UNKNOWN_INPUT.broken(f"address {address} reads as {levels}", signal="b_out")
            raise PartFailure(self.name, [finding])
        return int(levels, 2)

    def _need(self, what: str, *pins: str) -> None:
        if missing := [pin for pin in pins if pin not in self.bus.signals]:
            raise InputError(f"{what} needs {', '.join(missing)}; connect the parallel port")

    def _access(self, address: int, value: int = 0, **how: bool) -> Block:
        pins = self._programmer.step(self._programmer.request(address, value, **how))
        return pins.select("sclk", "sd", "wrt", "rd", "ps", "oe_n", b_in="b_out")

    def _checked(self, item: Block | tuple[int, int]) -> Block:
        if isinstance(item, Block):
            return item
        if not isinstance(item, tuple) or len(item) != 2:
            raise InputError(f"{self.name} cannot send {item!r}; use (address, value)")
        return self._access(*item)
