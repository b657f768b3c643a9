"""The model of the `channel_link_rx` core."""

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..stream import Delay, Hold, Since
from . import wire
from .aligner import WordAligner
from .layout import SLOTS

_OUTPUTS = ("rxout", "locked", "lock_losses", "bad_clock_words")
_DDR_SLOTS = 15
"""From the wire to the word logic, through the DDR stage."""


class ChannelLinkRxModel:
    """In: `rxin rxclk_in pwrdn_n` and a reset. Out: `rxout locked lock_losses bad_clock_words`.

    For the `serdes` stage a row is a frame of seven slots as lane words, and its result is seen two
    rows later. `ddr` is the same behind 15 slots of delay. For `7x` a row is one slot, frames count
    from the end of `bit_rst`, and `rxclk_out` rises four rows after each change of `rxout`.
    """

    def __init__(
        self,
        *,
        width: int = 28,
        stage: str = "7x",
        invert_lanes: int = 0,
        invert_clock: bool = False,
    ) -> None:
        self._stage = one_of("stage", stage, wire.STAGES)
        self._lanes = wire.lane_count(width)
        self._inversion = wire.inversion(width, invert_lanes), wire.ALL_SLOTS * invert_clock
        self._aligner = WordAligner(width)

        self._wires = Delay(_DDR_SLOTS), Delay(_DDR_SLOTS)
        self._inputs = Delay(), Delay()
        self._age = Since(1)
        self._held = {name: Hold() for name in (*_OUTPUTS, "rxclk_out")}
        self._registers = {name: Delay(4 if stage == "7x" else 1) for name in _OUTPUTS}
        self._strobe = Delay(8)
        self._recent = np.zeros((2, 2 * SLOTS), np.uint8)

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        if self._stage == "7x":
            return self._step_slots(block)
        lanes, clock, reset = block["rxin"], block["rxclk_in"], block["rst"]
        if self._stage == "ddr":
            lanes, clock = (
                wire.slots_to_lanes(delay(values.ravel()).reshape(-1, SLOTS), count)
                for delay, values, count in zip(
                    self._wires, (lanes, clock), (self._lanes, 1), strict=True
                )
            )
        lanes = self._inputs[0](lanes.astype(np.uint32, copy=False) ^ self._inversion[0], reset)
        clock = self._inputs[1](clock ^ self._inversion[1], reset)
        judged = self._aligner.judge(lanes, clock, powered=block["pwrdn_n"], reset=reset)
        return Block({name: self._registers[name](judged[name]) for name in _OUTPUTS})

    def _step_slots(self, block: Block) -> Block:
        reset = block["bit_rst"] != 0
        row = self._age(reset) - 1
        judging = (row >= SLOTS) & (row % SLOTS == 0)
        # A reset is judged as a frame of its own, which clears the word logic.
        events = judging | reset
        rows = np.flatnonzero(events)

        recent = np.concatenate([self._recent, [block["rxin"], block["rxclk_in"]]], axis=1)
        self._recent = recent[:, -2 * SLOTS :]
        lanes, clock = recent[:, rows[:, None] + np.arange(SLOTS)]
        judged = self._aligner.judge(
            wire.slots_to_lanes(lanes, self._lanes) ^ self._inversion[0],
            (wire.slots_to_lanes(clock, 1) ^ self._inversion[1]) * (row[rows] >= 2 * SLOTS),
            powered=block["pwrdn_n"][rows],
            reset=reset[rows],
        )

        def in_every_row(name: str) -> Column:
            values = np.zeros(len(block), judged[name].dtype)
            values[rows] = judged[name]
            return self._registers[name](self._held[name](values, events), reset)

        strobing = self._held["rxclk_out"](block["pwrdn_n"] * judging, events) * (row % SLOTS < 3)
        outputs = {name: in_every_row(name) for name in _OUTPUTS}
        return Block(outputs | {"rxclk_out": self._strobe(strobing, reset)})
