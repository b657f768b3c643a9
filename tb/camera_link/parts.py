"""A camera and a frame grabber on the serial lanes of Camera Link Base, for cocotb."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.camera_link import (
    CameraLinkPackModel,
    CameraLinkUnpackModel,
    FrameGrabber,
    frame_words,
)
from frontporch.models.camera_link.frames import TAIL_CYCLES, UNFINISHED_FRAME
from frontporch.models.channel_link.layout import DVAL, FVAL, LVAL
from frontporch.models.errors import InputError, in_range
from frontporch.models.finding import Finding

from ..channel_link.parts import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource
from ..parts.bus import Signal, checked_bus
from ..parts.failure import NOTHING_SEEN
from ..parts.recorder import Stretch

_VALID = 1 << FVAL | 1 << LVAL | 1 << DVAL
_PATIENCE_WORDS = 1 << 16


def _check_lanes(bus: ChannelLinkBus) -> None:
    checked_bus(bus, ChannelLinkBus)
    if "lane3" not in bus and len(bus.signals.get("lanes", ())) != 4:
        raise InputError('Camera Link has four data lanes; name them, as lanes="NAME"')


class CameraLinkSource(ChannelLinkSource):
    """A camera. It sends pictures, shaped as for `frame_words`, and idle words between them.

    It keeps time as `ChannelLinkSource` does. `blank_cycles` words come before each line.
    """

    def __init__(
        self,
        bus: ChannelLinkBus,
        bit_clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        clock_hz: float | None = None,
        pixel_format: str = "16x1",
        words_per_pixel: int = 1,
        blank_cycles: int = 2,
    ) -> None:
        _check_lanes(bus)
        self._format, self._packer = pixel_format, CameraLinkPackModel(pixel_format=pixel_format)
        self._layout = {
            "words_per_pixel": words_per_pixel,
            "blank_cycles": in_range("blank_cycles", blank_cycles, 1, 1 << 24),
        }
        super().__init__(bus, bit_clock, reset, reset_active_level, clock_hz=clock_hz)

    def _checked(self, item: ArrayLike) -> Column:
        blocks = frame_words(item, self._format, **self._layout)
        words = np.concatenate([self._packer.step(block)["txin"] for block in blocks])
        return np.pad(words, (TAIL_CYCLES, 0))  # Time for a receiver to lock.


class CameraLinkSink(ChannelLinkSink):
    """A frame grabber. It receives frames, shaped and judged as by `FrameGrabber`.

    It reads the lanes as `ChannelLinkSink` does. Like a real grabber it begins at the first word
    with FVAL low. Once a whole frame has come, one that the end of the test cuts off is no error.
    """

    def __init__(
        self,
        bus: ChannelLinkBus,
        bit_clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        pixel_format: str = "16x1",
        words_per_pixel: int = 1,
    ) -> None:
        _check_lanes(bus)
        self._unpacker = CameraLinkUnpackModel(pixel_format=pixel_format)
        self._grabber = FrameGrabber(pixel_format, words_per_pixel=words_per_pixel)
        self._words: list[int] = []
        self._frames = self._idle_words = 0
        self._armed = False
        super().__init__(bus, bit_clock, reset, reset_active_level)

    def _recv(self, transaction: Any) -> None:
        self._armed = self._armed or not transaction >> FVAL & 1
        self._idle_words = 0 if transaction & _VALID == _VALID else self._idle_words + 1
        if self._armed:
            self._words.append(transaction)

    def _take(self, stretch: Stretch) -> None:
        super()._take(stretch)
        if self._words:
            words, self._words = np.array(self._words, np.uint32), []
            self._grabber.feed(self._unpacker.step(Block({"rxout": words, "rst": 0})))
        while self._grabber.frames:
            self._frames += 1
            super()._recv(self._grabber.frames.popleft())

    def _conclude(self) -> Iterable[Finding]:
        link = list(super()._conclude())
        yield from link
        for finding in self._grabber.finish():
            cut_off = self._frames and finding.rule == UNFINISHED_FRAME.name
            yield replace(finding, severity="note") if cut_off else finding
        if not self._frames and not link:
            yield NOTHING_SEEN.broken("the link ran, but no whole frame came", signal="fval")

    def _stalled(self, cycles: int) -> str | None:
        if min(cycles, self._idle_words) > _PATIENCE_WORDS:
            return f"FVAL, LVAL and DVAL have not been high together for {self._idle_words} words"
        return super()._stalled(cycles)
