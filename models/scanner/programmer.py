"""The core that writes and reads the chip's registers."""

import numpy as np

from ..block import Block, Column
from ..errors import in_range
from ..stream import Delay
from ..vsp3200.assumptions import Assumptions
from ..vsp3200.layout import ADDRESS_BITS, DATA_BITS
from ..vsp3200.registers import ADDRESS_MASK, DATA_MASK
from .sequential import Jobs, Latched

_PARALLEL_STEPS = 6
_STROBE_STEP = 3


class Vsp3200ProgrammerModel:
    """The model of `vsp3200_programmer`. An access is a series of steps of `step_cycles` each.

    In: `start` with `parallel`, `read`, `address` and `data`; `b_in` from the chip. Out: `busy`,
    `done`, `read_data`; `sclk`, `sd`, `wrt`, `rd`, `ps`, `oe_n`; `b_out` with the mask `b_oe`. A
    read always uses the parallel port.
    """

    def __init__(self, *, assumptions: Assumptions | str = "default", step_cycles: int = 2) -> None:
        self._assumed = Assumptions.of(assumptions)
        self._step_cycles = in_range("step_cycles", step_cycles, 1, 65535)
        # Which bit of the parallel bus each serial bit carries; the padding takes one that is 0.
        self._sources = np.full(self._assumed.frame_bits + 2, ADDRESS_BITS + DATA_BITS, np.uint16)
        for bit in range(ADDRESS_BITS + DATA_BITS):
            self._sources[self._assumed.frame(*divmod(1 << bit, 1 << DATA_BITS)).index(1)] = bit
        self._accesses = Jobs(back_to_back=False)
        self._word, self._parallel, self._read, self._read_data = (Latched() for _ in range(4))
        self._done = Delay()

    def _cycles(self, parallel: bool) -> int:
        steps = _PARALLEL_STEPS if parallel else 2 * self._assumed.frame_bits + 3
        return steps * self._step_cycles

    def _rest(self, rst: Column, never: Column) -> Block:
        """The outputs in a block with no access, which is nearly every block of a scan."""
        levels = dict.fromkeys(("busy", "sd", "ps", "oe_n"), never) | self._assumed.idle_pins
        nothing = np.zeros(len(rst), np.uint16)
        held = {"done": self._done(never), "read_data": self._read_data(nothing, never, rst)}
        return Block({**levels, **held, "b_out": nothing, "b_oe": nothing})

    def request(
        self, address: int, data: int = 0, *, parallel: bool = False, read: bool = False
    ) -> Block:
        """The inputs for one access, from its `start` to its `done`, with `b_in` at 0."""
        return Block(
            {
                "start": np.arange(self._cycles(parallel or read) + 2) == 0,
                "address": in_range("the address", address, 0, ADDRESS_MASK),
                "data": in_range("the data", data, 0, DATA_MASK),
                "parallel": parallel,
                "read": read,
                "b_in": 0,
                "rst": 0,
            }
        )

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        rst, wants_read = block["rst"] != 0, block["read"] != 0
        wants_bus = wants_read | (block["parallel"] != 0)
        now = self._accesses(block["start"], rst, lambda row: self._cycles(wants_bus[row]))
        if not now.accepted.any() and (now.position < 0).all():
            return self._rest(rst, now.finishing)
        asked = block["address"].astype(np.uint16) << DATA_BITS | block["data"].astype(np.uint16)
        word = self._word(asked, now.accepted, rst)
        read = self._read(wants_read, now.accepted, rst)
        busy = now.position >= 0
        parallel = busy & self._parallel(wants_bus, now.accepted, rst)
        serial, step = busy & ~parallel, now.position // self._step_cycles

        clocked_steps = 2 * self._assumed.frame_bits
        strobe = parallel & (step == _STROBE_STEP)
        active = {
            "sclk": serial & (step < clocked_steps) & (step & 1 == 1),
            "wrt": serial & (step == clocked_steps + 1) | strobe & ~read,
            "rd": strobe & read,
        }
        pins = np.where(read, np.uint16(ADDRESS_MASK << DATA_BITS), np.uint16(0x1FFF))
        driven = pins * (parallel & (abs(step - _STROBE_STEP) <= 1))
        take = active["rd"] & (now.position == (_STROBE_STEP + 1) * self._step_cycles - 1)
        return Block(
            {
                "busy": busy,
                "done": self._done(now.finishing),
                "read_data": self._read_data(
                    block["b_in"].astype(np.uint16) & DATA_MASK, take, rst
                ),
                **{name: active[name] != idle for name, idle in self._assumed.idle_pins.items()},
                "sd": serial & (word >> self._sources[step >> 1] & 1 == 1),
                "ps": parallel & (step >= 1) & (step <= _STROBE_STEP + 1),
                "oe_n": parallel,
                "b_out": word & driven,
                "b_oe": driven,
            }
        )
