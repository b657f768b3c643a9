"""A BT.656 stream of 8 or 10 bits."""

from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.broadcast import Bt656Analyser
from frontporch.models.broadcast.bt656 import WRONG_BITS
from frontporch.models.display import rules
from frontporch.models.finding import Finding
from frontporch.models.video.formats import find_bt656_format

from .behaviour import Behaviour, Recognised
from .interface import CLOCKING, Interface, single_bits
from .lock import MAX_DIVISOR
from .monitor import PIN_RULES, POLARITIES, PORCHES, Monitor
from .receiver import YCBCR_TOLERANCE, Picture, Receiver, Reception, Setup
from .rows import TICK, changes, take_rows
from .unknown import UnknownBus
from .watchdog import Timeouts

_CHANGES_FOR_THE_RATE = 256
_MOST_FRAMES_WITHOUT_ONE = 3
_FEWEST_CODES = 4
_WIDTHS = (8, 10)


class Bt656Receiver(Receiver):
    """Takes `data`, whose words may each last several clocks."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        stated = setup.video or setup.mode
        self._analyser = Bt656Analyser(
            bits=setup.widths.get("data", 8), mode=find_bt656_format(stated) if stated else None
        )
        self._unknown = UnknownBus("data")
        self._changes = self._taken = self._first_word = 0
        self._clocks_a_word = setup.clocks_per_pixel or 1
        self._pixel_ticks = 0.0
        self._rows_without_line = self._pixels_without_frame = 0

    def stalled(self, timeouts: Timeouts) -> str | None:
        if max(self._rows - self._taken, self._rows_without_line) > timeouts.quiet_rows // 4:
            return "no line has come"
        video = self._analyser.format
        if video and self._pixels_without_frame > _MOST_FRAMES_WITHOUT_ONE * video.frame_cycles:
            return "the lines make no frame"
        return None

    def _is_ready(self, block: Block) -> bool:
        self._changes += len(changes(block["data"]))
        return self._changes > _CHANGES_FOR_THE_RATE or self.setup.clocks_per_pixel is not None

    def _configure(self, held: list[Block]) -> None:
        # Blanking alternates between two values, so this does not depend on the picture.
        edges = changes(np.concatenate([block["data"] for block in held]))[2:]
        clocks = int(np.gcd.reduce(np.diff(edges))) if len(edges) > 16 else 1
        if 1 < clocks <= MAX_DIVISOR and not self.setup.clocks_per_pixel:
            self._clocks_a_word, self._first_word = clocks, int(edges[0] - 1) % clocks
            self._notes.append(f"a word lasts {clocks} clocks")
        self._pixel_ticks = 2 * self._clocks_a_word * self._row_ticks(held)
        setup = self._inner_setup(row_ticks=self._pixel_ticks, on_picture=self._show)
        self.inner = _Lines(setup, self._analyser)

    def _take(self, block: Block) -> None:
        self._log.extend(self._unknown(block))
        first = (self._first_word - self._taken) % self._clocks_a_word
        self._taken += len(block)
        lines = self._analyser.step(take_rows(block, slice(first, None, self._clocks_a_word)))
        self._rows_without_line = 0 if len(lines) else self._rows_without_line + len(block)
        if not len(lines):
            return
        self._pixels_without_frame += len(lines)
        # A line comes out when the next begins, so these times are right to within a line.
        ticks = block[TICK][-1] - self._pixel_ticks * np.arange(len(lines))[::-1]
        super()._take(lines | {TICK: ticks})

    def _show(self, picture: Picture) -> None:
        self._pixels_without_frame = 0
        changed = {"tolerance": YCBCR_TOLERANCE, "subsampled": "bt601"}
        self.setup.on_picture(picture.recoloured(lambda pixels: pixels, **changed))

    def _conclude(self, seen: Reception) -> None:
        found = [self._in_cycles(finding) for finding in self._analyser.finish()]
        has_error = any(finding.severity == "error" for finding in found)
        seen.findings = [f for f in seen.findings if f.rule in PIN_RULES]
        if has_error:
            seen.without(rules.NO_FRAME.name)
        seen.findings += found
        if video := self._analyser.format:
            seen.standard = video.mode
            seen.assumed |= PORCHES | POLARITIES | {"h_sync", "v_sync", "v_active"}
            seen.assumptions = [f"BT.656 has no syncs, so they are those of {video.name}"]

    def _in_cycles(self, finding: Finding) -> Finding:
        if finding.cycle is None:
            return finding
        return replace(finding, cycle=self._first_word + finding.cycle * self._clocks_a_word)


class _Lines(Receiver):
    """Holds the analyser's lines until a whole field has told their format."""

    def __init__(self, setup: Setup, analyser: Bt656Analyser) -> None:
        super().__init__(setup)
        self._analyser, self._vsync_edges = analyser, 0

    def _is_ready(self, block: Block) -> bool:
        self._vsync_edges += len(changes(block["vsync"]))
        return self._vsync_edges > 2 * 2 or self.setup.mode is not None

    def _configure(self, held: list[Block]) -> None:
        assert self._analyser.format
        self.inner = Monitor(self._inner_setup(mode=self._analyser.format.mode))


def _has_codes(values: Column, bits: int) -> bool:
    """Whether a bus goes from FF to 00 and on to a valid XY, for both EAV and SAV."""
    top = values[np.append(0, changes(values))] >> bits - 8
    xy = top[2:][(top[:-2] == 0xFF) & (top[1:-1] == 0)]
    readable = xy[WRONG_BITS[xy] <= 1]  # A decoder corrects one wrong bit.
    is_eav = readable & 0x10 != 0
    counts = is_eav.sum(), (~is_eav).sum(), np.count_nonzero(WRONG_BITS[xy] == 0)
    return 2 * len(readable) > len(xy) and bool(min(counts) >= _FEWEST_CODES)


def _recognise(seen: Behaviour) -> Recognised | None:
    for width in _WIDTHS:
        for text, values in seen.buses(width).items():
            if _has_codes(values, width):
                return Recognised({"data": text}, f"{text} carries the codes of BT.656")
    return None


BT656 = Interface(
    name="bt656",
    roles={"data": _WIDTHS, **single_bits(*CLOCKING)},
    needs=(("data",),),
    is_named=lambda roles, _: "data" in roles,
    recognise=_recognise,
    receiver=Bt656Receiver,
)
