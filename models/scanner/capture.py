"""The core that rebuilds 16-bit RGB pixels from the chip's data pins."""

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..stream import Count, Delay, EdgeDetector, Hold
from ..vsp3200.assumptions import Assumptions
from ..vsp3200.layout import COLOURS, PARTS, field
from ..vsp3200.signals import at_rows
from .sequential import Latched

_WANTED = 4
"""In a tag, the bit that marks an effective pixel. The two below it are the MUX's slot."""


class ScannerCaptureModel:
    """The model of `scanner_capture`.

    In: `adcck`, `ck1`, `ck2`, `active` and `busy` from the timing generator, `cfg` as written to
    the chip, and its pins as `data`. Out: `red`, `green` and `blue`, which are a pixel while
    `valid` is high, and `lval` and `fval`. With one channel, the three colours are equal.

    Each conversion gets a tag, which travels beside it through a copy of the ADC's pipeline.
    """

    def __init__(
        self, *, part: str = "vsp3200", assumptions: Assumptions | str = "default"
    ) -> None:
        self._part = one_of("part", part, PARTS)
        self._adcck, self._ck1, self._ck2 = EdgeDetector(), EdgeDetector(), EdgeDetector()
        self._wanted, self._high, self._lval = Latched(), Latched(), Latched()
        self._slot, self._slot_before = Count(), Delay()
        self._tags, self._oldest = Delay(Assumptions.of(assumptions).adc_latency), Hold()
        self._tag, self._data, self._valid, self._fval = Delay(), Delay(), Delay(), Delay()
        self._colours = {name: Latched() for name in COLOURS}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        rst, cfg = block["rst"] != 0, block["cfg"]
        rise, fall = self._adcck(block["adcck"], rst)
        tag = self._follow_tags(block, fall, rst)

        data = self._data(block["data"].astype(np.uint16), rst)
        byte = data if self._part == "vsp3210" else data >> 8
        word = self._high(byte, fall, rst) << 8 | byte
        if self._part == "vsp3200":
            word = np.where(field(cfg, "demultiplexed"), word, data)

        wanted, slot = tag >= _WANTED, tag % _WANTED
        every = field(cfg, "one_channel") != 0
        channel = np.where(field(cfg, "bgr"), 2 - slot, slot)
        arrived = rise & wanted
        colours = {
            name: register(word, arrived & (every | (channel == index)), rst)
            for index, (name, register) in enumerate(self._colours.items())
        }
        flags = {
            "valid": self._valid(arrived & (every | (slot == 2)), rst),
            "lval": self._lval(wanted, rise, rst),
            "fval": self._fval(block["busy"] != 0, rst),
        }
        return Block(colours | flags)

    def _follow_tags(self, block: Block, fall: Column, rst: Column) -> Column:
        """The tag of the conversion that is on the data pins."""
        wanted = self._wanted(block["active"] != 0, self._ck2(block["ck2"], rst)[1], rst)
        slot = self._slot_before(self._slot(fall, self._ck1(block["ck1"], rst)[1] | rst))
        moves = fall | rst
        newest = (wanted[moves] * _WANTED + slot[moves] % 3).astype(np.uint8)
        oldest = self._oldest(at_rows(moves, self._tags(newest, rst[moves]) * ~rst[moves]), moves)
        return self._tag(oldest)
