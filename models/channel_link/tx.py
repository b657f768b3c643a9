"""The model of the `channel_link_tx` core."""

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..stream import Delay, Since
from . import wire
from .layout import SLOTS

_RESET_MEMORY = 2 * SLOTS


class ChannelLinkTxModel:
    """In: `rst txin pwrdn_n`, and the fast clock's reset. Out: `txout txclk_out oe`.

    Each row's word is on the wire in the next row: as lane words for the `serdes` stage, in seven
    slots for `7x`, and two slots later for `ddr`. A row in reset or power-down sends zeros with
    `oe` low. The fast clock's reset does the same to the rest of the word that is being sent.
    """

    def __init__(
        self,
        *,
        width: int = 28,
        stage: str = "7x",
        invert_lanes: int = 0,
        invert_clock: bool = False,
    ) -> None:
        self._width, self._stage = width, one_of("stage", stage, wire.STAGES)
        self._inversion = wire.inversion(width, invert_lanes)
        self._clock = np.uint8(wire.CLOCK_LANE_WORD ^ wire.ALL_SLOTS * invert_clock)
        self._register = {name: Delay() for name in ("txout", "txclk_out", "oe")}
        self._two_slots = {name: Delay(2) for name in self._register}
        self._rows = 0
        self._resets = np.zeros(_RESET_MEMORY, np.uint8)

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        on = ((block["rst"] == 0) & (block["pwrdn_n"] != 0)).view(np.uint8)
        lane_words = (wire.word_to_lanes(block["txin"], self._width) ^ self._inversion) * on
        sent = {"txout": lane_words, "txclk_out": self._clock * on, "oe": on}
        sent = {name: self._register[name](values) for name, values in sent.items()}
        if self._stage == "serdes":
            return Block(sent)
        sent = {
            "txout": wire.lanes_to_slots(sent["txout"], wire.lane_count(self._width)),
            "txclk_out": wire.lanes_to_slots(sent["txclk_out"], 1),
            "oe": wire.lanes_to_slots(sent["oe"] * np.uint8(wire.ALL_SLOTS), 1),
        }
        if self._stage == "ddr":
            sent = {n: self._two_slots[n](v.ravel()).reshape(-1, SLOTS) for n, v in sent.items()}
        cut = self._cut(block["ddr_rst" if self._stage == "ddr" else "bit_rst"].ravel())
        self._rows += len(block)
        return Block(sent if cut is None else {n: v * ~cut for n, v in sent.items()})

    def _cut(self, reset: Column) -> Column | None:
        """The slots that the fast clock's reset has cleared, if there are any."""
        reset = np.concatenate([self._resets, reset])
        self._resets = reset[-_RESET_MEMORY:]
        if not reset.any():
            return None
        start = SLOTS * self._rows - _RESET_MEMORY
        now = np.arange(SLOTS * self._rows, start + len(reset))
        if self._stage == "ddr":
            reset = reset * (np.arange(start, start + len(reset)) % 2 == 0)
            bit = now - 9  # Of the serial stream; the shifter moves on even slots only.
            first, last = 6 + (bit - bit % SLOTS) // 2 * 2, 6 + bit // 2 * 2
        else:
            first, last = now - now % SLOTS - 1, now - 1
        return (Since(len(reset))(reset)[last - start] <= last - first).reshape(-1, SLOTS)
