"""The MUX sequencer, the ADC's pipeline and the output stage."""

from typing import Any

import numpy as np

from ..block import Block, Column
from ..stream import Count, Delay, EdgeDetector, Hold
from .assumptions import Assumptions
from .layout import COLOURS, CONFIG, Config, field
from .registers import DATA_MASK, Vsp3200RegistersModel

CODES = ("code_r", "code_g", "code_b")


def _sequence(config: Config) -> list[int]:
    if config.one_channel:
        return [COLOURS.index(config.channel)] * 3
    return [2, 1, 0] if config.bgr else [0, 1, 2]


_CHANNEL = np.array([_sequence(Config.from_word(w)) for w in range(1 << CONFIG.width)], np.uint8)
"""The channel that the MUX passes, by configuration word and slot."""


def output_pins(part: str, word: Any, cfg: Any, adcck: Any) -> Column:
    """Tables I and II: what the enabled outputs show of `word`. Takes numbers or columns."""
    demultiplexed = field(cfg, "demultiplexed") != 0
    byte = np.where(demultiplexed & (adcck == 0), word & 0xFF, word >> 8)
    return byte.astype(np.uint8) if part == "vsp3210" else np.where(demultiplexed, byte << 8, word)


class Converter:
    """All that follows the registers. `step` takes their outputs along with the pins."""

    def __init__(self, part: str, assumptions: Assumptions) -> None:
        self._part, self._falling = part, assumptions.sample_falling
        self._adcck, self._ck1, self._slot = EdgeDetector(), EdgeDetector(), Count()
        self._tracked, self._sample = Delay(), Hold()
        self.words: Column = np.zeros(1 + assumptions.adc_latency - self._falling, np.uint16)
        """The word on the pins, and those in the pipeline, which the next rises will bring."""

    def step(self, block: Block, /) -> Block:
        """`mux`, and the data pins. A pin that is not driven reads 0."""
        rise, fall = self._adcck(block["adcck"])
        slot = self._slot(fall, self._ck1(block["ck1"])[1]) % 3
        mux = _CHANNEL.take(3 * block["cfg"].astype(np.intp) + slot)
        red, green, blue = (block[name].astype(np.uint16) for name in CODES)
        passed = np.where(mux == 0, red, np.where(mux == 1, green, blue))
        sample = self._sample(self._tracked(passed), fall if self._falling else rise)
        rises = np.flatnonzero(rise)
        words = np.concatenate([self.words, sample[rises]])
        self.words = words[len(rises) :].copy()
        word = np.repeat(words[: len(rises) + 1], np.diff(rises, prepend=0, append=len(block)))

        enabled = block["oe_n"] == 0
        data = output_pins(self._part, word, block["cfg"], block["adcck"])
        if self._part == "vsp3210":
            return Block({"mux": mux, "b_out": data * enabled, "b_oe": np.uint8(0xFF) * enabled})
        driven = np.where(enabled, np.uint16(0xFFFF), np.uint16(DATA_MASK) * block["b_oe"])
        return Block({"mux": mux, "b_out": np.where(enabled, data, block["b_out"]), "b_oe": driven})


class Vsp3200Model:
    """The model of the core `vsp3200`: the chip's digital side.

    In: the pins of `Vsp3200RegistersModel`, `oe_n`, `ck1`, `adcck`, and `code_r`, `code_g`,
    `code_b`: what the ADC would give for each channel. Out: the registers, `mux` (0 is red), and
    the data pins `b_out` with the mask `b_oe`, 16 bits wide.
    """

    _PART = "vsp3200"

    def __init__(self, *, assumptions: Assumptions | str = "default") -> None:
        self._registers = Vsp3200RegistersModel(part=self._PART, assumptions=assumptions)
        self._converter = Converter(self._PART, Assumptions.of(assumptions))

    def step(self, block: Block, /) -> Block:
        """The outputs during the rows of `block`."""
        registers = self._registers.step(block)
        return registers | self._converter.step(block | registers)


class Vsp3210Model(Vsp3200Model):
    """The model of the core `vsp3210`, which has only the serial port, and 8 data pins."""

    _PART = "vsp3210"
