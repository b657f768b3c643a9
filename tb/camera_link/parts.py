"""A camera and a frame grabber on the serial lanes of Camera Link Base, for cocotb."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.camera_link import (
    CameraLinkPackModel,
    frame_words,
)
from frontporch.models.camera_link.frames import TAIL_CYCLES
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.layout import DVAL, FVAL, LVAL
from frontporch.models.display.rules import NO_FRAME
from frontporch.models.errors import InputError, in_range
from frontporch.models.finding import Finding

from ..channel_link.parts import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource
from ..interfaces.camera_link import WORD_BITS, GrabberReceiver
from ..interfaces.receiver import Setup
from ..interfaces.rows import TICK
from ..parts.bus import Signal, checked_bus
from ..parts.failure import NOTHING_SEEN

_VALID = 1 << FVAL | 1 << LVAL | 1 << DVAL
_TIMEOUT_WORDS = 1 << 16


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
        setup = Setup(
            on_picture=lambda picture: self._recv(picture.pixels),
            widths={"data": WORD_BITS},
            pixel_map=pixel_format,
        )
        self._receiver = GrabberReceiver(setup, words_per_pixel=words_per_pixel, one_size=False)
        self._idle_words = 0
        super().__init__(bus, bit_clock, reset, reset_active_level)

    def _take_words(self, words: Block) -> None:
        good = words["good"] != 0
        data = wire.lanes_to_word(words["words"][good], WORD_BITS)
        pixels = np.flatnonzero(data & _VALID == _VALID)
        self._idle_words = (
            len(data) - 1 - (int(pixels[-1]) if len(pixels) else -1 - self._idle_words)
        )
        self._receiver.feed(Block({"data": data, TICK: words[TICK][good]}))

    def _conclude(self) -> Iterable[Finding]:
        link = list(super()._conclude())
        yield from link
        yield from (f for f in self._receiver.finish().findings if f.rule != NO_FRAME.name)
        if not self._receiver.frames and not link:
            yield NOTHING_SEEN.broken("the link ran, but no whole frame came", signal="fval")

    def _stalled(self, cycles: int) -> str | None:
        if min(cycles, self._idle_words) > _TIMEOUT_WORDS:
            return f"FVAL, LVAL and DVAL have not been high together for {self._idle_words} words"
        return super()._stalled(cycles)
