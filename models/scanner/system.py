"""The model of the `scanner` core: the models of its parts, joined."""

import numpy as np

from ..block import Block
from ..camera_link import CameraLinkPackModel, CameraLinkRgb48Model, CameraLinkUnpackModel
from ..channel_link import ChannelLinkRxModel, ChannelLinkTxModel, wire
from ..stream import Delay, Hold
from ..vsp3200.assumptions import Assumptions
from ..vsp3200.layout import CONFIG, field
from .capture import ScannerCaptureModel
from .programmer import Vsp3200ProgrammerModel
from .sequential import Latched
from .timing import ScannerTimingModel

_CLOCKS = ("adcck", "ck1", "ck2", "clp", "sh", "rs", "phi")


class ScannerSystemModel:
    """In: `rst bit_rst start address value run line_clamp data`, with both resets alike.

    The outputs are the core's. Those that go to the chip do not depend on `data`, so a closed loop
    calls `drive`, steps the chip, and then calls `receive`. `geometry` is for `ScannerTimingModel`.
    """

    def __init__(
        self, *, part: str = "vsp3200", assumptions: Assumptions | str = "default", **geometry: int
    ) -> None:
        self.programmer = Vsp3200ProgrammerModel(assumptions=assumptions)
        self.timing = ScannerTimingModel(assumptions=assumptions, **geometry)
        self._cfg = Latched()
        self._capture = ScannerCaptureModel(part=part, assumptions=assumptions)
        self._rgb48, self._pack, self._unpack = (
            CameraLinkRgb48Model(),
            CameraLinkPackModel(),
            CameraLinkUnpackModel(),
        )
        self._tx, self._rx = ChannelLinkTxModel(stage="serdes"), ChannelLinkRxModel(stage="serdes")
        self._rxout, self._locked = Delay(), Delay()
        self._clock_starts, self._word = Delay(2), Hold()

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        return self.receive(block | self.drive(block))

    def drive(self, block: Block, /) -> Block:
        """The pins of the chip and the CCD, and what `receive` needs besides."""
        request = block.select("rst", "start", "address", data="value")
        host = self.programmer.step(request | {"parallel": 0, "read": 0, "b_in": 0})
        written = (block["start"] > host["busy"]) & (block["address"] == CONFIG.address)
        cfg = self._cfg(block["value"].astype(np.uint8), written, block["rst"] != 0)
        clocks = self.timing.step(block | {"one_channel": field(cfg, "one_channel")})
        return clocks | host.select("sclk", "sd", "wrt", "done") | {"cfg": cfg}

    def receive(self, block: Block, /) -> Block:
        """Every output, from the inputs together with what `drive` gave for them."""
        rst = block["rst"]
        words = self._rgb48.step(self._capture.step(block) | {"rst": rst})
        words = words.select("tap1", "dval", lval="lval_out", fval="fval_out")
        packed = self._pack.step(words | {"spare": 0, "rst": rst})
        # Resets of whole cycles keep the receiver in step, so the link goes a word at a time.
        sent = self._tx.step(packed | {"rst": rst, "pwrdn_n": 1})
        received = self._rx.step(
            sent.select(rxin="txout", rxclk_in="txclk_out") | {"rst": rst, "pwrdn_n": 1}
        )
        # The recovered clock stops in a reset, and the far end keeps the word that it had.
        clocked = self._clock_starts(np.ones_like(rst), rst) > rst
        word = self._word(self._rxout(received["rxout"], rst), clocked)
        taps = self._unpack.step(Block({"rxout": word, "rst": 0}))

        lanes = wire.lanes_to_slots(sent["txout"], wire.lane_count(28))
        lane_clock = wire.lanes_to_slots(sent["txclk_out"], 1)
        resets = np.flatnonzero(rst != 0)
        lanes[resets, 1:] = lane_clock[resets, 1:] = 0  # Slot 0 is already on the wire.
        locked = self._locked(received["locked"], rst)
        return (
            block.select("done", "busy", "sclk", "sd", "wrt", *_CLOCKS)
            | {"lanes": lanes, "lane_clock": lane_clock, "locked": locked}
            | taps.select("tap1", "fval", "lval", "dval")
        )
