"""A BT.656 stream of 8 or 10 bits."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block
from frontporch.models.broadcast import Bt656Analyser
from frontporch.models.display.rules import PIXEL_CLOCK
from frontporch.models.video.formats import find_bt656_format

from ..check.sampling import ticks_a_row, without_repeats
from ..check.viewer import PIN_RULES, Viewer
from .capture import TICK, Lookahead
from .dacs import YCBCR_TOLERANCE
from .vga import pin_cycles

_NO_CODES = 1 << 15
"""The words, many lines' worth, after which a stream with no EAV is given up."""


def check_bt656(viewer: Viewer) -> None:
    """Check the interface `bt656`."""
    mode = viewer.options.broadcast_format() or viewer.mode
    stated = find_bt656_format(mode) if mode else None
    analyser = Bt656Analyser(bits=viewer.pins.width("data"), mode=stated)
    cycles = viewer.watch_data(pin_cycles(viewer), "data")
    words = Lookahead(without_repeats(cycles, "data", viewer.run.notes))
    head = words.head(2048)
    period = 2 * ticks_a_row(head[TICK]) if head and len(head) > 8 else 1

    def pixels() -> Iterator[Block]:
        quiet = rows = 0
        for block in viewer.counted(words):
            lines = analyser.step(block)
            quiet, rows = 0 if len(lines) else quiet + len(block), rows + len(lines)
            yield lines | {TICK: block[TICK][-1] - period * np.arange(len(lines))[::-1]}
            video = analyser.format
            if quiet > max(_NO_CODES, viewer.capture.timeout_rows >> 4):
                return
            if video and rows > (viewer.frames + 2) * video.frame_cycles:
                return

    ahead = Lookahead(pixels())
    ahead.head(4096)
    video = analyser.format
    keeper = viewer.keeper(8, YCBCR_TOLERANCE, subsampled="bt601")
    viewer.show(
        ahead, keeper, expect=video.mode if video else None, only=PIN_RULES | {PIXEL_CLOCK.name}
    )
    if video:
        viewer.run.mode, viewer.run.standard_timing = video.name, video.mode.timing()
    viewer.report(viewer.of_counted(analyser.finish()))
