"""Where the colours of a broadcast format lie, against the place that its sync gives them."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.broadcast import Format
from frontporch.models.display.rules import COLOUR_IN_BLANKING, PICTURE_SHIFTED
from frontporch.models.finding import Finding
from frontporch.models.wording import counted

from .rows import COLOURS

_SLIGHT = 8
"""The pixels or lines that a picture may lose to overscan unnoticed (an assumption)."""
_CLAMP_DELAY = 2
"""The pixels after the sync at which the colours may not yet be at their black."""


class Placement:
    """Keeps the brightest level at each pixel of a line, and in each line of vertical blanking.

    Both count from the start of the last line of picture, as `de` marks it.
    """

    def __init__(self, video: Format) -> None:
        self._video = video
        blank_lines = (video.lines - video.height) // len(video.picture_lines)
        self._across = np.zeros(video.line_clocks, np.int64)
        self._down = np.zeros(blank_lines + 2, np.int64)
        self._since, self._was_shown = video.frame_cycles, 1

    def watch(self, block: Block) -> None:
        """Take the next pixels, whose `de` is the format's own."""
        starts = np.flatnonzero(np.diff(block["de"].astype(np.int8), prepend=self._was_shown) > 0)
        starts, self._was_shown = np.append(-self._since, starts), int(block["de"][-1])
        lengths = np.diff(np.append(starts.clip(0), len(block)))
        since = np.arange(len(block)) - np.repeat(starts, lengths)
        self._since = int(since[-1]) + 1
        line, pixel = np.divmod(since, len(self._across))
        level = np.maximum.reduce([block[colour] for colour in COLOURS]).astype(np.int64)
        np.maximum.at(self._across, pixel, level * (line == 0))
        # The middle of a line is not reached by a picture that is merely shifted sideways.
        middle = abs(pixel - self._video.width // 2) < self._video.width // 4
        middle &= line < len(self._down)
        np.maximum.at(self._down, line[middle], level[middle])

    def findings(self, *, strict: bool, slack: int) -> Iterator[Finding]:
        """What spills into blanking by more than `slack` pixels. If `strict`, any is an error."""
        video = self._video
        front = self._across[video.width :][: video.front_clocks]
        back = self._across[video.sync_clocks - video.picture_start :]
        # Black may stand on a pedestal, which a monitor measures in the back porch.
        black = back[_CLAMP_DELAY:].min()
        black *= 2 * black < self._across.max()
        spills = _reach(back[::-1] > black), _reach(front > black)
        yield from _judge(spills, slack, ("left", "right"), "pixel", strict)
        # BT.656 lets the 525-line picture have a few more lines than are shown.
        spare = [last - first + 1 - video.field_height for first, last in video.bt656_active]
        lit = self._down[1:] > black
        above, below = lit[len(lit) // 2 :], lit[: len(lit) // 2]
        # An interlaced format has one more line of blanking before one field than the other.
        spills = max(int(above.sum()) - video.interlaced, int(above.any())), int(below.sum())
        yield from _judge(spills, max(spare, default=0), ("up", "down"), "line", strict)


def _reach(lit: Column) -> int:
    return int(np.flatnonzero(lit).max(initial=-1)) + 1


def _judge(
    spills: tuple[int, int], slack: int, ways: tuple[str, str], unit: str, strict: bool
) -> Iterator[Finding]:
    if max(spills) <= slack:
        return
    before, after = (counted(spill, unit) for spill in spills)
    if min(spills) > slack:
        rule, cause = COLOUR_IN_BLANKING, "the colours are not gated by the format's active area"
        message = f"the colours are not black for {before} before the picture and {after} after it"
    else:
        rule, cause = PICTURE_SHIFTED, "the picture and the sync are decoded from different counts"
        message = (
            f"the picture is shifted {ways[spills[1] > spills[0]]} against the sync: "
            f"it reaches {counted(max(spills), unit)} into blanking"
        )
    yield rule.broken(
        message,
        severity="error" if strict or max(spills) > _SLIGHT else "warning",
        measured=max(spills),
        expected=0,
        cause=cause,
    )
