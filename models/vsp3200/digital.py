"""The MUX sequencer, the ADC's pipeline and the output stage."""

import numpy as np

from ..block import Block, Column
from ..stream import Count, Delay, Edges, Hold
from .assumptions import Assumptions
from .layout import COLOURS, CONFIG, Config, field
from .registers import DATA_MASK, Registers
from .signals import at_rows

CODES = ("code_r", "code_g", "code_b")


def _sequence(config: Config) -> list[int]:
    if config.one_channel:
        return [COLOURS.index(config.channel)] * 3
    return [2, 1, 0] if config.bgr else [0, 1, 2]


_CHANNEL = np.array([_sequence(Config.from_word(w)) for w in range(1 << CONFIG.width)], np.uint8)
"""The channel that the MUX passes, by configuration word and slot."""


class Converter:
    """All that follows the registers. `step` takes their outputs along with the pins."""

    def __init__(self, part: str, assumptions: Assumptions) -> None:
        self._part = part
        self._adcck, self._ck1, self._slot = Edges(), Edges(), Count()
        self._tracked, self._sample = Delay(), Hold()
        self._falling = assumptions.sample_falling
        self._pipeline, self._word = Delay(assumptions.adc_latency - self._falling), Hold()

    def step(self, block: Block, /) -> Block:
        """`mux`, and the data pins."""
        rise, fall = self._adcck(block["adcck"])
        mux = _CHANNEL[block["cfg"], self._slot(fall, self._ck1(block["ck1"])[1]) % 3]
        red, green, blue = (block[name].astype(np.uint16) for name in CODES)
        passed = np.where(mux == 0, red, np.where(mux == 1, green, blue))
        sample = self._sample(self._tracked(passed), fall if self._falling else rise)
        word = self._word(at_rows(rise, self._pipeline(sample[rise])), rise)
        return Block({"mux": mux} | self._drive(block, word))

    def _drive(self, block: Block, word: Column) -> dict[str, Column]:
        """Tables I and II. A pin that is not driven reads 0."""
        enabled = block["oe_n"] == 0
        low_byte = (field(block["cfg"], "demultiplexed") != 0) & (block["adcck"] == 0)
        byte = np.where(low_byte, word & 0xFF, word >> 8)
        if self._part == "vsp3210":
            return {"b_out": byte.astype(np.uint8) * enabled, "b_oe": np.uint8(0xFF) * enabled}
        data = np.where(field(block["cfg"], "demultiplexed"), byte << 8, word)
        return {
            "b_out": np.where(enabled, data, block["b_out"]),
            "b_oe": np.where(enabled, np.uint16(0xFFFF), np.uint16(DATA_MASK) * block["b_oe"]),
        }


class DigitalSide:
    """The model of the cores `vsp3200` and `vsp3210`.

    In: the pins of `Registers`, `oe_n`, `ck1`, `adcck`, and `code_r`, `code_g`, `code_b`: what the
    ADC would give for each channel. Out: the registers, `mux` (0 is red), and the data pins
    `b_out` with the mask `b_oe`, 16 bits wide on a VSP3200 and 8 on a VSP3210.
    """

    def __init__(
        self, *, part: str = "vsp3200", assumptions: Assumptions | str = "default"
    ) -> None:
        self._registers = Registers(part=part, assumptions=assumptions)
        self._converter = Converter(part, Assumptions.of(assumptions))

    def step(self, block: Block, /) -> Block:
        """The outputs during the rows of `block`."""
        registers = self._registers.step(block)
        return registers | self._converter.step(block | registers)
