"""Pieces of seeded stimulus that benches share."""

from collections.abc import Iterable, Iterator

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column, column_type
from frontporch.rtl.core import Core


def block_lengths(cycles: int) -> Iterator[int]:
    """The lengths of the blocks that make up `cycles`."""
    return (min(BLOCK_CYCLES, cycles - start) for start in range(0, cycles, BLOCK_CYCLES))


def random_bits(rng: np.random.Generator, width: int, *shape: int) -> Column:
    """Uniform values of `width` bits. Several times faster than `rng.integers`."""
    kind, count = column_type(width), int(np.prod(shape))
    raw = rng.bit_generator.random_raw(-(-count * kind.itemsize // 8)).view(kind)[:count]
    return raw.reshape(shape) & kind.type((1 << width) - 1)


def pulses(rng: np.random.Generator, cycles: int, *, every: int, longest: int = 3) -> Column:
    """Zeros, with a run of 1 to `longest` ones about once in `every` cycles."""
    column = np.zeros(cycles, np.uint8)
    for start in rng.integers(0, cycles, rng.poisson(cycles / every)):
        column[start : start + rng.integers(1, longest + 1)] = 1
    return column


def runs(rng: np.random.Generator, width: int, cycles: int, *, mean: float) -> Column:
    """Random values of `width` bits, each held for a random time of about `mean` cycles."""
    lengths = rng.geometric(1 / mean, int(1.2 * cycles / mean) + 16)
    lengths[-1] += max(0, cycles - lengths.sum())
    return np.repeat(random_bits(rng, width, len(lengths)), lengths)[:cycles]


def random_inputs(
    rng: np.random.Generator, core: Core, cycles: int, *, reset_every: int = 500
) -> Iterator[Block]:
    """New random values on every input in every cycle, and a reset now and then."""
    for length in block_lengths(cycles):
        columns = {}
        for port in core.ports():
            shape = (length,) if port.per_cycle == 1 else (length, port.per_cycle)
            if port.name == "rst" or port.name.endswith("_rst"):
                slots = length * port.per_cycle
                resets = pulses(rng, slots, every=reset_every * port.per_cycle)
                columns[port.name] = resets.reshape(shape)
            elif port.is_input:
                columns[port.name] = random_bits(rng, port.width, *shape)
        yield Block(columns)


def resets_at(cycles: int, when: Iterable[int]) -> Iterator[Block]:
    """Blocks of the one column `rst`, which is high in the cycles `when`."""
    high, start = np.fromiter(when, np.int64), 0
    for length in block_lengths(cycles):
        rst = np.zeros(length, np.uint8)
        rst[high[(high >= start) & (high < start + length)] - start] = 1
        start += length
        yield Block({"rst": rst})
