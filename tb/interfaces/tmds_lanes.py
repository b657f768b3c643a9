"""The first stage of TMDS: from the pins, in any of their forms, to ten bits a lane."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display.pins import unknown_pin
from frontporch.models.display.rules import STUCK_PIN
from frontporch.models.finding import Finding
from frontporch.models.tmds import rules
from frontporch.models.tmds.code import CONTROL, DISPARITY, LANES, NONE, REVERSED, WORD_BITS

from .lock import MAX_DIVISOR
from .receiver import Receiver, Reception, Setup
from .rows import TICK, changes, take_rows
from .tmds_bits import Slicer, raw_words
from .watchdog import Timeouts

NEGATIVE_ROLES = {"lanes": "lanes_n", "lane_clock": "lane_clock_n"}
"""The role of each pair's N."""

_LOOK_ROWS = 1 << 15
"""The rows in which tokens are sought at a time."""
_FIRST_LOOK = 2048
_CHANGES_FOR_THE_RATE, _STARTING_CHANGES = 256, 8


def lane_bits(widths: Mapping[str, int]) -> int:
    """The bits that each lane has of its port: 1, 2 or 10."""
    width = widths["lanes"]
    return width // (LANES if width % LANES == 0 else LANES + 1)


def lane_total(widths: Mapping[str, int]) -> int:
    """The lanes, with the clock's if there is one."""
    return (widths["lanes"] + widths.get("lane_clock", 0)) // lane_bits(widths)


class LaneReceiver(Receiver):
    """Gives a row a word to the receiver that `make` makes. A cycle is one slot of the lanes.

    Those rows have `raw0` and so on for each lane, cut at any boundary. `unknown` marks the words
    with an X or a Z. Where there are N pins, `unpaired` has a bit for each lane whose N is not the
    inverse of its P, and `n_high` and `n_low` one for each whose N has been so.
    """

    def __init__(self, setup: Setup, make: Callable[[Setup], Receiver]) -> None:
        super().__init__(setup)
        self._bits, self._lanes = lane_bits(setup.widths), lane_total(setup.widths)
        self._slots_a_word = WORD_BITS // self._bits
        self._make = make
        self._slicer: Slicer | None = None
        self._unseen: list[Block] = []
        self._spare: Block | None = None
        """The slots of a word that has not ended."""
        self._moves = self._is_unknown = False
        self._changes, self._clocks_a_word, self._next_word = 0, 1, 0

    def stalled(self, timeouts: Timeouts) -> str | None:
        if not self.inner and self._rows > 2 * timeouts.quiet_rows:
            return "no lane has sent a control token"
        words = timeouts.quiet_rows // self._slots_a_word
        return super().stalled(replace(timeouts, quiet_rows=words))

    def _count_cycles(self, block: Block) -> None:
        if self._bits == WORD_BITS:
            super()._count_cycles(block)

    def _is_ready(self, block: Block) -> bool:
        if self._bits == WORD_BITS:
            self._changes += len(changes(block["lanes"]))
            return self._changes > _CHANGES_FOR_THE_RATE or self.setup.clocks_per_pixel is not None
        self._unseen.append(block)
        return sum(map(len, self._unseen)) >= _FIRST_LOOK and self._lock()

    def _lock(self) -> bool:
        rows = self._buses(Block.join(self._unseen))
        self._unseen = [self._unseen[-1].cut(-_FIRST_LOOK // 2)]
        self._moves |= len(changes(rows["bus"] & (1 << self.setup.widths["lanes"]) - 1)) > WORD_BITS
        self._is_unknown = "bus" in rows.unknown and bool(rows.unknown["bus"][-1])
        clock = LANES if "lane_clock" in self.setup.widths else None
        for part in rows.split(_LOOK_ROWS):
            self._slicer = self._slicer or Slicer.locked(part, self._lanes, self._bits, clock)
        return self._slicer is not None

    def _configure(self, held: list[Block]) -> None:
        if self._bits == WORD_BITS:
            if not self.setup.clocks_per_pixel:
                self._find_clocks_a_word(np.concatenate([block["lanes"] for block in held]))
            row_ticks = self.setup.row_ticks * self._clocks_a_word
            self.inner = self._make(self._inner_setup(row_ticks=row_ticks))
        elif self._slicer or self._lock():
            self.inner = self._make(self._inner_setup(row_ticks=0))

    def _find_clocks_a_word(self, lanes: Column) -> None:
        """An encoder may repeat a balanced word, but it cannot always repeat the others."""
        edges = changes(lanes)[_STARTING_CHANGES:]
        words = np.stack([raw_words(lanes[edges], n, WORD_BITS) for n in range(LANES)])
        is_pixel = (CONTROL.take(words) == NONE) & (CONTROL.take(REVERSED.take(words)) == NONE)
        in_line = is_pixel[:, 1:] & is_pixel[:, :-1]
        unbalanced = np.count_nonzero(in_line & (DISPARITY.take(words[:, 1:]) != 0))
        clocks = int(np.gcd.reduce(np.diff(edges))) if unbalanced > len(edges) // 4 else 1
        if 1 < clocks <= MAX_DIVISOR:
            self._clocks_a_word, self._next_word = clocks, int(edges[0]) % clocks
            self._notes.append(f"a word lasts {clocks} clocks")

    def _buses(self, block: Block) -> Block:
        """`bus` has every P side by side, with the clock on top, and `bus_n` every N."""
        shift = self.setup.widths["lanes"]
        kind = np.min_scalar_type((1 << self._lanes * self._bits) - 1)

        def joined(lanes: Column, clock: Column | None) -> Column:
            lanes = lanes.astype(kind, copy=False)
            return lanes if clock is None else lanes | clock.astype(kind, copy=False) << shift

        lanes, clock = block["lanes"], block.columns.get("lane_clock")
        columns, unknown = {TICK: block[TICK], "bus": joined(lanes, clock)}, {}
        if block.unknown.keys() & NEGATIVE_ROLES:
            masks = (block.unknown.get(role, 0 * lanes) for role in NEGATIVE_ROLES)
            unknown["bus"] = joined(*masks)
        if block.columns.keys() & NEGATIVE_ROLES.values():
            lanes_n = block["lanes_n"] if "lanes_n" in block else lanes ^ (1 << shift) - 1
            clock_n = None if clock is None else clock ^ (1 << self._bits) - 1
            columns["bus_n"] = joined(lanes_n, block.columns.get("lane_clock_n", clock_n))
        return Block(columns, unknown)

    def _take(self, block: Block) -> None:
        if not self.inner:
            return
        if self._slicer:
            slots, ticks = self._whole_words(*self._slicer.feed(self._buses(block)))
            self._count_slots(slots, ticks)
        else:
            slots = self._buses(take_rows(block, slice(self._next_word, None, self._clocks_a_word)))
            self._next_word = (self._next_word - len(block)) % self._clocks_a_word
            ticks = slots[TICK]
        if len(ticks):
            raw = {f"raw{n}": raw_words(slots["bus"], n, self._bits) for n in range(self._lanes)}
            self.inner.feed(Block({TICK: ticks, **raw, **self._marks(slots)}))

    def _whole_words(self, slots: Block, start: float, end: float) -> tuple[Block, Column]:
        """The slots of the words that have ended, and the time at which each word began."""
        step, spare = (end - start) / max(len(slots), 1), len(self._spare or ())
        slots = Block.join([self._spare, slots]) if self._spare else slots
        count = len(slots) - len(slots) % self._slots_a_word
        self._spare = slots.cut(count)
        return slots.cut(0, count), start + step * (np.arange(0, count, self._slots_a_word) - spare)

    def _count_slots(self, slots: Block, ticks: Column) -> None:
        self.timeline.add(ticks, self._slots_a_word)
        if self.setup.on_cycles and len(slots):
            shift = self.setup.widths["lanes"]
            pins = {"lanes": slots["bus"] & (1 << shift) - 1, "lane_clock": slots["bus"] >> shift}
            self.setup.on_cycles(Block(pins))

    def _marks(self, slots: Block) -> dict[str, Column | int]:
        def in_words(bus: Column) -> Column | int:
            """A bit for each lane that has a 1 anywhere in the word."""
            if not bus.any():
                return 0
            lanes = (
                (raw_words(bus, n, self._bits) != 0).view(np.uint8) << n for n in range(self._lanes)
            )
            return np.asarray(sum(lanes), np.uint8)

        marks = {"unknown": in_words(slots.unknown["bus"]) if slots.unknown else 0}
        if "bus_n" in slots:
            every = (1 << self._lanes * self._bits) - 1
            marks["unpaired"] = in_words(slots["bus"] ^ slots["bus_n"] ^ every)
            is_wrong = np.any(marks["unpaired"])
            marks["n_high"] = in_words(slots["bus_n"]) if is_wrong else 0
            marks["n_low"] = in_words(slots["bus_n"] ^ every) if is_wrong else 0
        return marks

    def _conclude(self, seen: Reception) -> None:
        if not self.inner:
            seen.findings.append(no_tokens(moves=self._moves, is_unknown=self._is_unknown))


def no_tokens(*, moves: bool, is_unknown: bool) -> Finding:
    """Why no lane could be read."""
    if is_unknown:
        return unknown_pin("lanes", 0, 1)
    if not moves:
        cause = "the design or its serializer is held in reset, or has no clock"
        return STUCK_PIN.broken(
            "the lanes stand still", signal="lanes", expected="words", cause=cause
        )
    return rules.CONTROL_TOKENS.broken(
        "no lane sends control tokens, so a sink cannot find the words",
        signal="lanes",
        cause="the bit clock is not 10 times the pixel clock, or 5 times with both edges; the "
        "serializer mixes up the bits; or DE is never low",
    )
