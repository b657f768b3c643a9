"""The register file, with its serial and parallel ports (datasheet Tables III and IV)."""

from typing import NamedTuple

import numpy as np

from ..block import Block, Column, column_type
from ..errors import one_of
from ..stream import Delay, EdgeDetector
from .assumptions import Assumptions
from .layout import ADDRESS_BITS, CONFIG, DATA_BITS, PARTS, REGISTERS, RESERVED_ADDRESS, field

DATA_MASK = (1 << DATA_BITS) - 1
ADDRESS_MASK = (1 << ADDRESS_BITS) - 1


class Access(NamedTuple):
    """What the register pins do in each row of a block, whatever their polarity."""

    shift: Column
    """SCLK has its active edge, in serial mode."""
    write: Column
    """WRT has the edge that writes."""
    write_serial: Column
    """The same, in serial mode."""
    reading: Column
    """RD is active."""
    parallel: Column
    """P/S is high."""
    written: list[tuple[int, int, int]]
    """The row, address and data of each write that the chip accepted."""


class RegisterFile:
    """The registers and their ports, for `Vsp3200RegistersModel` and for the checker."""

    def __init__(self, part: str, assumptions: Assumptions | str) -> None:
        self.part = one_of("part", part, PARTS)
        self.assumptions = Assumptions.of(assumptions)
        self._idle = self.assumptions.idle_pins
        self._values = [register.power_on for register in REGISTERS]
        self._shifted = np.zeros(self.assumptions.frame_bits, np.uint8)
        self._address_weights = np.array(
            [self.assumptions.frame(1 << bit, 0) for bit in range(ADDRESS_BITS)]
        ).T @ (1 << np.arange(ADDRESS_BITS))
        self._data_weights = np.array(
            [self.assumptions.frame(0, 1 << bit) for bit in range(DATA_BITS)]
        ).T @ (1 << np.arange(DATA_BITS))
        self._sclk, self._wrt = EdgeDetector(), EdgeDetector()
        self._sd, self._ps, self._oe_n, self._bus = Delay(), Delay(), Delay(), Delay()

    def follow(self, block: Block) -> tuple[Block, Access]:
        """The outputs during the rows of `block`, and the accesses that led to them."""
        if self.part == "vsp3210":
            block = block | {"ps": 0, "oe_n": 0, "b_in": 0, "rd": self._idle["rd"]}
        parallel, disabled = block["ps"] != 0, block["oe_n"] != 0
        bus = block["b_in"].astype(np.uint16)
        was_serial, was_disabled, old_bus = (
            ~self._ps(parallel),
            self._oe_n(disabled),
            self._bus(bus),
        )
        shift = self._sclk(block["sclk"] != self._idle["sclk"])[0] & was_serial
        write = self._wrt(block["wrt"] != self._idle["wrt"])[
            0 if self.assumptions.wrt_leading else 1
        ]

        shift_rows = np.flatnonzero(shift)
        bits = np.concatenate([self._shifted, self._sd(block["sd"] != 0)[shift_rows]])
        self._shifted = bits[len(shift_rows) :].copy()

        states, written = [list(self._values)], []
        for row in np.flatnonzero(write).tolist():
            if was_serial[row]:
                frame = bits[np.searchsorted(shift_rows, row) :][: len(self._shifted)]
                address, data = int(frame @ self._address_weights), int(frame @ self._data_weights)
            elif was_disabled[row] and not field(self._values[CONFIG.address], "demultiplexed"):
                word = int(old_bus[row])
                address, data = word >> DATA_BITS & ADDRESS_MASK, word & DATA_MASK
            else:
                continue
            if address != RESERVED_ADDRESS:
                self._values[address] = data & (1 << REGISTERS[address].width) - 1
            written.append((row, address, data))
            states.append(list(self._values))

        runs = np.diff([0, *(row for row, _, _ in written), len(block)])
        columns = {
            register.name: np.repeat(np.array(values, column_type(register.width)), runs)
            for register, values in zip(REGISTERS, zip(*states, strict=True), strict=True)
        }
        reading = block["rd"] != self._idle["rd"]
        driving = reading & parallel & disabled & (field(columns["cfg"], "demultiplexed") == 0)
        read = np.zeros(len(block), np.uint16)
        if driving.any():
            choices = [values[driving] for values in columns.values()]
            choices.append(np.zeros_like(choices[0]))
            read[driving] = np.choose(bus[driving] >> DATA_BITS & ADDRESS_MASK, choices)
        access = Access(shift, write, write & was_serial, reading, parallel, written)
        return Block(columns | {"b_out": read, "b_oe": driving}), access


class Vsp3200RegistersModel:
    """The model of the core `vsp3200_registers`.

    In: `sclk`, `sd`, `wrt`, `rd`, `ps`, `oe_n`, and `b_in` (B12..B0); a VSP3210 has only the first
    three. Out: the seven registers, and `b_out` with `b_oe` for a parallel read. An edge shows in
    the row in which its column changes, and samples the row before.
    """

    def __init__(
        self, *, part: str = "vsp3200", assumptions: Assumptions | str = "default"
    ) -> None:
        self._file = RegisterFile(part, assumptions)

    def step(self, block: Block, /) -> Block:
        """The registers and the read bus during the rows of `block`."""
        return self._file.follow(block)[0]
