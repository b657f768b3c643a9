"""Runs long enough to fill the 16-bit error counts, which only Verilator makes short work of."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frontporch.models import channel_link as models
from frontporch.models.block import Block
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.aligner import LOCK_WORDS
from frontporch.models.channel_link.layout import SLOTS
from frontporch.rtl import channel_link as cores

from ...bench.rig import Rig
from ...bench.stimulus import random_bits
from .vectors import CLOCK

_EVENTS = 66_000
"""Enough to take a count to its top and keep it there for a while."""
_LOSSES_A_BLOCK = 1000
_RESET_ROWS = slice(-200, -180)
"""Near the end, where a reset has every bit of the counts to clear."""


def wire_inputs(link: dict[str, Any], slots: Block) -> Block:
    """`lanes` and `clock`, with one row a slot, in the shape that the receiver's stage takes."""
    rxin, rxclk_in = slots["lanes"], slots["clock"]
    if link["stage"] != "7x":
        rxin, rxclk_in = rxin.reshape(-1, SLOTS), rxclk_in.reshape(-1, SLOTS)
    if link["stage"] == "serdes":
        rxin = wire.slots_to_lanes(rxin, link["width"] // SLOTS)
        rxclk_in = wire.slots_to_lanes(rxclk_in, 1)
    return Block({"rxin": rxin, "rxclk_in": rxclk_in})


def soak_receiver(rig: Rig, link: dict[str, Any]) -> None:
    """Lose lock as often as it can be lost: the clock lane stops for a word after each lock."""
    core, rng = cores.ChannelLinkRx(**link), rig.random(f"soak {link}")
    one_loss = np.array([*map(int, CLOCK * LOCK_WORDS), *[0] * SLOTS], np.uint8)
    clock = np.tile(one_loss, _LOSSES_A_BLOCK) ^ link.get("invert_clock", 0)
    blocks, rows = _EVENTS // _LOSSES_A_BLOCK, len(clock) // (1 if link["stage"] == "7x" else SLOTS)
    resets = [port for port in core.ports() if port.name.endswith("rst")]

    def stimulus() -> Iterator[Block]:
        for number in range(1, blocks + 1):
            lanes = random_bits(rng, link["width"] // SLOTS, len(clock))
            block = wire_inputs(link, Block({"lanes": lanes, "clock": clock})) | {"pwrdn_n": 1}
            for port in resets:
                rst = np.zeros(rows if port.per_cycle == 1 else (rows, port.per_cycle), np.uint8)
                rst[_RESET_ROWS] = number == blocks
                block |= {port.name: rst}
            yield block

    label = f"{core.name}, {link['width']}, {link['stage']}, soak"
    model = models.ChannelLinkRxModel(**link)
    rig.compare(core, model, stimulus(), cycles=blocks * rows, label=label)


def soak_checker(rig: Rig, prbs: dict[str, int]) -> None:
    """Corrupt four words in eight, which is never enough in a row to end the lock."""
    rst = np.zeros(2 * _EVENTS, np.uint8)
    words = models.PrbsGeneratorModel(**prbs).step(Block({"rst": rst}))["word"]
    row = np.arange(len(words))
    corrupted = words ^ ((row % 8 < 4) & (row >= 32))
    rst = rst.copy()
    rst[_RESET_ROWS] = 1
    core, stimulus = cores.PrbsChecker(**prbs), Block({"rst": rst, "word": corrupted})
    label = f"{core.name}, {prbs['width']}, {prbs['order']}, soak"
    rig.compare(core, models.PrbsCheckerModel(**prbs), [stimulus], cycles=len(rst), label=label)
