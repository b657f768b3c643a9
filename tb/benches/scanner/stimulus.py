"""Seeded stimulus for the chip's cores and for those that drive it."""

import numpy as np

from frontporch.models.block import Block
from frontporch.models.stream import Hold
from frontporch.models.vsp3200 import Assumptions
from frontporch.rtl.core import Core

from ...bench.stimulus import pulses, random_bits, random_inputs, runs

_TOGGLES = {"sclk": 12, "wrt": 4, "rd": 3, "ps": 1, "oe_n": 1, "ck1": 1.5, "adcck": 8}
"""The pins that clock or select something, and how often each moves."""
_DATA = {"sd": 1, "b_in": 13, "code_r": 16, "code_g": 16, "code_b": 16}
_DATA_WEIGHT = 10


def restless_pins(rng: np.random.Generator, assumed: Assumptions, rows: int) -> Block:
    """The chip's inputs, from idle, with no regard for its rules but that no edge races another.

    In each row either one of its clocks and selects moves, or else all of its data.
    """
    weights = np.array([*_TOGGLES.values(), _DATA_WEIGHT])
    moving = rng.choice(len(weights), rows, p=weights / weights.sum())
    moving[0] = -1
    levels = {
        pin: (np.cumsum(moving == number) + assumed.idle_pins.get(pin, 0) & 1).astype(np.uint8)
        for number, pin in enumerate(_TOGGLES)
    }
    fresh = moving == len(_TOGGLES)
    data = {pin: Hold()(random_bits(rng, width, rows), fresh) for pin, width in _DATA.items()}
    return Block(levels | data)


def requests(rng: np.random.Generator, core: Core, rows: int, *, job_rows: int) -> Block:
    """Random inputs, for a core that `start` or `run` sets off for about `job_rows` cycles.

    Jobs follow each other at once and after pauses, and resets fall in idle time and in jobs.
    """
    block = Block.join(random_inputs(rng, core, rows, reset_every=3 * job_rows))
    storm = np.arange(rows) > rows * 3 // 4
    rst = block["rst"] | pulses(rng, rows, every=max(8, job_rows // 3), longest=1) * storm
    triggers = {
        name: block[name] & (runs(rng, 1, rows, mean=job_rows) | storm)
        for name in ("start", "run")
        if name in block
    }
    return block | triggers | {name: rst for name in ("rst", "bit_rst") if name in block}
