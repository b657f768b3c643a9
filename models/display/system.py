"""The model of the `display` core: the models of its parts, joined."""

import numpy as np

from ..block import Block
from ..cdk3404 import Cdk3404Model
from ..channel_link import (
    ChannelLinkPackModel,
    ChannelLinkRxModel,
    ChannelLinkTxModel,
    ChannelLinkUnpackModel,
    wire,
)
from ..channel_link.layout import PIXEL_MAPS
from ..errors import one_of
from ..stream import Delay, Hold
from ..video import Mode, VideoTimingModel
from ..video.timing import idle_levels


class DisplaySystemModel:
    """In: `rst bit_rst run r g b`, with both resets alike. Out: as the core.

    Resets of whole cycles keep the receiver's frames in step with the words, so the link is
    worked out a word at a time, and only the wires a slot at a time.
    """

    def __init__(self, mode: Mode, pixel_map: str = "vesa-24") -> None:
        width = PIXEL_MAPS[one_of("pixel map", pixel_map, PIXEL_MAPS)].width
        self._lanes = wire.lane_count(width)
        self._idle = {name: idle_levels(mode)[name] for name in ("hsync", "vsync", "de")}
        self._timing = VideoTimingModel(mode)
        self._pack = ChannelLinkPackModel(pixel_map=pixel_map)
        self._tx = ChannelLinkTxModel(width=width, stage="serdes")
        self._rx = ChannelLinkRxModel(width=width, stage="serdes")
        self._unpack = ChannelLinkUnpackModel(pixel_map=pixel_map)
        self._dac = Cdk3404Model()
        self._hand_over = {"rxout": Delay(), "locked": Delay()}
        self._clock_starts = Delay(2)
        self._held = {name: Hold(self._idle.get(name, 0)) for name in (*self._idle, *"rgb")}
        self._held["sync_n"] = Hold()
        self._syncs = {name: Delay(init=level) for name, level in self._idle.items()}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        reset = block["rst"]
        timing = self._timing.step(Block({"rst": reset | (block["run"] == 0)}))
        word = self._pack.step(timing | block)["word"]
        sent = self._tx.step(Block({"rst": reset, "txin": word, "pwrdn_n": 1}))
        link = sent.select(rxin="txout", rxclk_in="txclk_out") | {"rst": reset, "pwrdn_n": 1}
        received = self._rx.step(link)
        rxout, locked = (delay(received[name], reset) for name, delay in self._hand_over.items())

        pins = self._unpack.step(Block({"word": rxout})).columns
        for name, level in self._idle.items():
            pins[name] = pins[name] | locked ^ 1 if level else pins[name] & locked
        pins["sync_n"] = (
            pins["hsync"] ^ pins["vsync"] ^ (self._idle["hsync"] == self._idle["vsync"])
        )
        # The recovered clock stops in a reset, and the DAC's registers keep what they had.
        clocked = self._clock_starts(np.ones_like(reset), reset) > reset
        pins = {name: hold(pins[name], clocked) for name, hold in self._held.items()}
        currents = self._dac.step(Block(pins | {"blank_n": pins["de"], "rst": 0}))

        lanes = wire.lanes_to_slots(sent["txout"], self._lanes)
        lane_clock = wire.lanes_to_slots(sent["txclk_out"], 1)
        resets = np.flatnonzero(reset != 0)
        lanes[resets, 1:] = lane_clock[resets, 1:] = 0  # Slot 0 is already on the wire.
        return (
            currents
            | timing.select("x", "y")
            | {name: register(pins[name]) for name, register in self._syncs.items()}
            | {"lanes": lanes, "lane_clock": lane_clock, "locked": locked}
        )
