"""The pixel bus that runs from core to core: three 8-bit components and their timing."""

from collections.abc import Mapping

import numpy as np

from ..block import Block, Column
from ..stream import Delay

TIMING_IDLE = {"sync_n": 1, "sync_t": 0, "blank_n": 0, "field": 0, "frame_start": 0}
"""The one-bit signals of the bus, each with its value during reset."""


def as_inputs(outputs: Block) -> Block:
    """One core's outputs under the names of the next core's inputs: `y` becomes `in_y`."""
    return outputs.select(**{f"in_{name}": name for name in outputs.columns})


def reset_of(block: Block) -> Column:
    """Where `block` has `rst` high. A block without that column is never in reset."""
    return block["rst"] != 0 if "rst" in block else np.zeros(len(block), bool)


class Pipeline:
    """`cycles` registers on each column, which a reset returns to the bus's idle state."""

    def __init__(self, cycles: int) -> None:
        self._cycles = cycles
        self._delays: dict[str, Delay] = {}

    def __call__(self, columns: Mapping[str, Column], reset: Column) -> dict[str, Column]:
        for name in columns.keys() - self._delays.keys():
            self._delays[name] = Delay(self._cycles, TIMING_IDLE.get(name, 0))
        return {name: self._delays[name](values, reset) for name, values in columns.items()}


def timing_of(block: Block) -> dict[str, Column]:
    """The timing inputs of `block`, under their names as outputs."""
    return {name: block[f"in_{name}"].astype(np.uint8) for name in TIMING_IDLE}


def blanked(timing: Mapping[str, Column], **components: Column) -> dict[str, Column]:
    """A bus of `timing` and `components`, which are 0 wherever `blank_n` is low."""
    shown = timing["blank_n"]
    return {**timing, **{name: v.astype(np.uint8) * shown for name, v in components.items()}}
