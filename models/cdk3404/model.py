"""The digital side of the CDK3404: one register, blank gating and sync on green."""

import numpy as np

from ..block import Block
from ..stream import Delay

SYNC_LSB = 112
"""The current that SYNC high adds to green (CDK3404, D/A Outputs)."""


class Cdk3404Model:
    """In: `rst r g b sync_n blank_n`. Out, one row later: `ior iog iob`, as currents in LSBs.

    The chip has no reset. The core's `rst` clears its registers, which turns every current off.
    """

    def __init__(self) -> None:
        self._registers = {name: Delay() for name in ("ior", "iog", "iob")}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        shown, reset = block["blank_n"], block["rst"] != 0
        currents = {f"io{c}": (block[c] * shown).astype(np.uint16) for c in "rgb"}
        currents["iog"] += block["sync_n"].astype(np.uint16) * SYNC_LSB
        return Block({n: self._registers[n](v, reset) for n, v in currents.items()})
