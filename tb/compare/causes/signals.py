"""Faults that any signal can have: X and Z, crossed ports, and stuck or misplaced bits."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import combinations

import numpy as np

from frontporch.models.block import Column
from frontporch.models.wording import listed

from .evidence import Evidence, Guess, by_row, verdict

Fault = Callable[[Column], Column]


def reversed_bits(values: Column, width: int) -> Column:
    """The low `width` bits of each value, in the opposite order."""
    result = np.zeros_like(values)
    for bit in range(width):
        result |= (values >> bit & 1) << width - 1 - bit
    return result


def swapped_bits(values: Column, one: int, other: int) -> Column:
    """Each value with two of its bits exchanged."""
    unlike = (values >> one ^ values >> other) & 1
    return values ^ (unlike << one | unlike << other)


def forced(values: Column, mask: int, level: int) -> Column:
    """Each value with the bits of `mask` at `level`."""
    return values | mask if level else (values | mask) ^ mask


def flipped(values: Column, mask: int) -> Column:
    """Each value with the bits of `mask` inverted."""
    return values ^ mask


def wrong_bits(evidence: Evidence, name: str, width: int) -> list[int]:
    """The bits of a column that are wrong anywhere."""
    mask = int(np.bitwise_or.reduce(evidence.expected[name] ^ evidence.observed[name], axis=None))
    return [bit for bit in range(width) if mask >> bit & 1]


def bit_faults(width: int, wrong: list[int], lowest: int = 0) -> Iterator[tuple[str, Fault]]:
    """What bad wiring does to one signal, whose bits `wrong` are known to be wrong.

    The bits are numbered from `lowest`, if there are more below them that are not compared.
    """
    ones = (1 << width) - 1
    for level in (0, 1):
        value = "all ones" if level and width > 1 else level
        yield f"{{}} {{is}} stuck at {value}", partial(forced, mask=ones, level=level)
    yield "{} {is} inverted", partial(flipped, mask=ones)
    if width == 1:
        return
    for bits in [[bit] for bit in range(width)] + [wrong] * (1 < len(wrong) <= width // 2):
        mask, names = sum(1 << bit for bit in bits), listed(bit + lowest for bit in bits)
        subject = f"bits {names} of {{}} are" if len(bits) > 1 else f"bit {names} of {{}} is"
        for level in (0, 1):
            yield f"{subject} stuck at {level}", partial(forced, mask=mask, level=level)
        yield f"{subject} inverted", partial(flipped, mask=mask)
    if not lowest:
        yield "the bits of {} are in reverse order", partial(reversed_bits, width=width)
    if len(wrong) == 2:
        text = f"bits {listed(bit + lowest for bit in wrong)} of {{}} are swapped"
        yield text, partial(swapped_bits, one=wrong[0], other=wrong[1])


def unknown_guesses(evidence: Evidence) -> Iterator[Guess]:
    """Outputs that are right wherever they are not X or Z."""
    for text, always in (
        ("{} {is} always X or Z: not driven, or from a register that is never set", True),
        ("{} {is} X or Z at times: a register with no reset, or a memory with no content", False),
    ):
        for name in evidence.observed.columns:
            yield Guess(text, (name,), partial(_only_unknown, name, always), least=1)


def signal_guesses(evidence: Evidence, widths: Mapping[str, int]) -> Iterator[Guess]:
    """Two ports in each other's place, and the `bit_faults` of each one."""
    columns = evidence.expected.columns
    for one, other in combinations(columns, 2):
        if columns[one].shape == columns[other].shape:
            yield Guess(f"{one} and {other} are swapped", (one, other), partial(_swap, one, other))
    for name, width in widths.items():
        for text, fault in bit_faults(width, wrong_bits(evidence, name, width)):
            yield Guess(text, (name,), partial(_corrupted, name, fault))


def _only_unknown(name: str, always: bool, evidence: Evidence) -> int | None:
    observed = evidence.observed[name]
    mask = evidence.observed.unknown.get(name, np.zeros_like(observed))
    missed = (evidence.expected[name] | mask) != (observed | mask)
    if name in evidence.expected.unknown:
        missed |= evidence.expected.unknown[name] != 0
    return verdict(missed | (mask == 0) if always else missed)


def _swap(one: str, other: str, evidence: Evidence) -> int | None:
    return verdict(
        _missed(one, evidence.expected[other], evidence)
        | _missed(other, evidence.expected[one], evidence)
    )


def _corrupted(name: str, fault: Fault, evidence: Evidence) -> int | None:
    return verdict(_missed(name, fault(evidence.expected[name]), evidence))


def _missed(name: str, predicted: Column, evidence: Evidence) -> Column:
    """A reset may hide a fault that lies before the output register."""
    hidden = by_row(evidence.resetting, predicted) & ~evidence.wrong(name)
    return evidence.misses(name, predicted) & ~hidden
