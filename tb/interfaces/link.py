"""The words of a 7:1 link, from serial lanes or from lane words."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.layout import CLOCK_WORD, SLOTS
from frontporch.models.display.rules import STUCK_PIN

from ..check.sampling import on_grid
from ..check.viewer import Viewer
from .capture import TICK, Lookahead, rises
from .rules import CLOCK_WORD as BAD_CLOCK_WORD
from .vga import pin_cycles

_RISE_SLOT = 5
_SETTLING_WORDS = 16
"""A serialiser may send anything for so many words after its reset."""


def lane_count(viewer: Viewer) -> int:
    """The data lanes of both links together."""
    width = viewer.pins.width("lanes") + viewer.pins.width("lanes2")
    return width if viewer.pins.is_serial else width // SLOTS


def link_words(viewer: Viewer) -> Iterator[Block]:
    """A row a word. `words` has seven bits a lane, lane 0 lowest, and the first slot lowest if
    the link is serial. The clock lane is checked on the way."""
    if viewer.pins.is_serial:
        blocks = _deserialised(viewer)
    else:
        cycles = viewer.watch_data(pin_cycles(viewer), "lanes")
        blocks = (block | {"words": _all_lanes(viewer, block)} for block in cycles)
    count = 0
    for block in viewer.counted(blocks):
        if (
            "lane_clock" in block
            and viewer.pins.width("lane_clock") + 6 * viewer.pins.is_serial > 1
        ):
            wrong = np.flatnonzero(block["lane_clock"] != wire.CLOCK_LANE_WORD)
            if len(wrong := wrong[wrong + count >= _SETTLING_WORDS]):
                _report_clock_word(viewer, int(block["lane_clock"][wrong[0]]), wrong + count)
        count += len(block)
        yield block


def reversed_slots(words: Column, lanes: int) -> Column:
    """The lane words of up to four lanes, each with its bits in the other order."""
    return wire.move_bits(
        words, [n - n % SLOTS + SLOTS - 1 - n % SLOTS for n in range(SLOTS * lanes)]
    )


def _all_lanes(viewer: Viewer, block: Block) -> Column:
    if "lanes2" not in block:
        return block["lanes"]
    return block["lanes2"].astype(np.uint64) << viewer.pins.width("lanes") | block["lanes"]


def _report_clock_word(viewer: Viewer, word: int, rows: Column) -> None:
    seen = f"{word:07b}"[:: -1 if viewer.pins.is_serial else 1]
    due = "".join(map(str, CLOCK_WORD))
    cause = "the clock lane is not serialised like the data, from the constant 1100011"
    if word == wire.CLOCK_LANE_WORD ^ wire.ALL_SLOTS:
        cause = "the clock lane is inverted"
    elif viewer.pins.is_serial and seen.count("1") == 3:
        cause = "the clock lane is inverted, or high for three slots where it should be four"
    finding = BAD_CLOCK_WORD.broken(
        f"the clock lane sends {seen}; it should send {due}",
        signal="lane_clock",
        cycle=int(rows[0]),
        measured=seen,
        expected=due,
        cause=cause,
        count=len(rows),
    )
    viewer.report(viewer.of_counted([finding]))


def _deserialised(viewer: Viewer) -> Iterator[Block]:
    """Like a receiver's PLL, this cuts each period of the clock lane into seven slots."""
    ahead = Lookahead(viewer.capture.blocks)
    rows = edges = 0
    for block in ahead.scan(1 << 20):
        rows, edges = rows + len(block), edges + len(rises(block["lane_clock"]))
        if edges > 256 or rows > viewer.capture.timeout_rows:
            break
    head = ahead.head(rows)
    if head is None or edges < 2 * _SETTLING_WORDS:
        cause = "the serialiser is held in reset, or has no bit clock"
        message = "lane_clock does not toggle"
        viewer.report(
            [STUCK_PIN.broken(message, signal="lane_clock", expected="pulses", cause=cause)]
        )
        return
    ticks = head[TICK][rises(head["lane_clock"])][_SETTLING_WORDS:]
    slots = on_grid(ahead, _word_period(ticks) / SLOTS, "lane_clock", float(ticks[0]))
    aligned = Lookahead(viewer.watch_data(viewer.record(slots), "lanes"))
    head = aligned.head(1024)
    assert head is not None
    [(phase, _)] = Counter((rises(head["lane_clock"]) % SLOTS).tolist()).most_common(1) or [(0, 0)]
    yield from _in_sevens(viewer, aligned, (phase - _RISE_SLOT) % SLOTS)


def _word_period(ticks: Column) -> float:
    """The time after which the clock lane repeats, though it may rise up to three times in it."""
    for stride in (1, 2, 3):
        spans = ticks[stride:] - ticks[:-stride]
        usual = abs(spans - np.median(spans)) <= 0.05 * np.median(spans)
        if usual.mean() > 0.8:
            return float(spans[usual].mean())
    return float(np.median(np.diff(ticks)))


def _in_sevens(viewer: Viewer, slots: Iterable[Block], skip: int) -> Iterator[Block]:
    lanes, left = lane_count(viewer), None
    for block in slots:
        block, skip = (
            Block.join([left, block]) if left else block.cut(skip),
            max(skip - len(block), 0),
        )
        whole = len(block) // SLOTS * SLOTS
        left, block = block.cut(whole), block.cut(0, whole)
        bits = _all_lanes(viewer, block).astype(np.uint8).reshape(-1, SLOTS)
        words = wire.slots_to_lanes(bits & 15, 4).astype(np.uint64)
        if lanes > 4:
            words |= wire.slots_to_lanes(bits >> 4, 4).astype(np.uint64) << 4 * SLOTS
        clock = wire.slots_to_lanes(block["lane_clock"].reshape(-1, SLOTS), 1)
        yield Block({"words": words, "lane_clock": clock, TICK: block[TICK][::SLOTS]})
