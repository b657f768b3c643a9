"""Puts into words how the lanes that were found differ from the standard's."""

from collections.abc import Iterator, Sequence

from ..finding import Finding
from ..wording import listed
from . import rules
from .code import WORD_BITS

SOURCE_SKEW_BITS, SINK_SKEW_BITS = 2, 6
"""What a transmitter may have, and what a receiver must take: 0.2 and 0.6 of a pixel."""

SENT_BACKWARDS = rules.WIRING.broken(
    "the words are sent backwards, with bit 9 first",
    signal="lanes",
    cause="the serializer shifts the wrong way, or its inputs are in the opposite order",
)

_BOARD = "if the board undoes that, waive tmds-wiring"


def wiring_faults(
    numbers: Sequence[int], inverted: Sequence[bool], *, is_guess: bool
) -> Iterator[Finding]:
    """`numbers` says which of the given lanes is lane 0, 1 and 2. No fault rests on a guess."""
    if moved := [lane for lane, number in enumerate(numbers) if lane != number]:
        sign = f"the syncs are on lane {numbers[0]}" if numbers[0] else "lane 2 announces video"
        yield rules.WIRING.broken(
            f"lanes {listed(moved)} are swapped: {sign}",
            severity="note" if is_guess else "error",
            signal="lanes",
            cause=f"lane 0 must have blue and the syncs, lane 1 green and lane 2 red; {_BOARD}",
        )
    if turned := sorted(n for n, is_so in zip(numbers, inverted, strict=True) if is_so):
        which = f"lanes {listed(turned)} are" if turned[1:] else f"lane {turned[0]} is"
        yield rules.WIRING.broken(
            f"{which} inverted, going by the words in blanking",
            severity="warning" if is_guess else "error",
            signal="lanes",
            cause=f"P and N are swapped, or the encoder's C0 is tied high; {_BOARD}",
        )


def skew_faults(numbers: Sequence[int], delays: Sequence[int]) -> Iterator[Finding]:
    """`delays` are those of lanes 0 to 2, in bits."""
    if (skew := max(delays) - min(delays)) > SOURCE_SKEW_BITS:
        late, early = (numbers[delays.index(pick(delays))] for pick in (max, min))
        yield rules.SKEW.broken(
            f"lane {late} is {skew} bits behind lane {early}; a source may have a skew of "
            f"{SOURCE_SKEW_BITS}, and a sink must take {SINK_SKEW_BITS}",
            severity="error" if skew > SINK_SKEW_BITS else "warning",
            signal="lanes",
            measured=skew,
            expected=SOURCE_SKEW_BITS,
            cause="the serializers do not leave reset together"
            if skew % WORD_BITS
            else "one lane has more registers than another",
        )
