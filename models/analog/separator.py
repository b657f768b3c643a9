"""The front end of a monitor: from three voltages to syncs and codes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..block import BLOCK_CYCLES, Block, Column
from ..errors import InputError, in_range, one_of, positive
from ..finding import Finding, FindingLog, Rule
from ..video import Mode, standard_modes
from ..video.formats import FORMATS, TINY_FORMATS, Format
from .board import VIDEO_V, to_codes
from .raster import SlicedRaster, Slicer, read_raster, settled

NO_SYNC = Rule("analog-no-sync", "Green or Y carries line syncs and vertical syncs.")
UNKNOWN_FORMAT = Rule(
    "analog-unknown-format", "Says that the picture's position is not known.", severity="note"
)

MAX_FIELD_CLOCKS = 1 << 23
"""The longest wait for a vertical sync: more than a frame at 24 Hz and 180 MHz."""

_PULSES_TO_LOCK = 96
"""Enough for line syncs to outnumber the pulses of any vertical interval."""


class SyncSeparator:
    """Finds lines, fields and the picture from green or Y alone, and digitizes all three outputs.

    It takes bi-level or tri-level sync, with equalizing and broad pulses or as the XOR of hsync and
    vsync, at any DC offset. The blocks that `feed` and `finish` return have `r g b hsync vsync`,
    and `de` if `mode` is given or is recognised as a standard one. Together they have a row for
    each pixel clock fed, in its place; they come about a field late.

    `pins` names the columns of red or Pr, green or Y, and blue or Pb. Each is clamped on the porch,
    and `span_v` is 255 codes. `chroma_blanking` is the code of the first and last at that level:
    128 for Pb and Pr. `clocks_per_pixel` is 2 where each pixel fills two rows of the input.
    """

    def __init__(
        self,
        *,
        pins: tuple[str, str, str] = ("r", "g", "b"),
        mode: Mode | Format | None = None,
        chroma_blanking: int = 0,
        span_v: float = VIDEO_V,
        clocks_per_pixel: int = 1,
    ) -> None:
        if len(pins) != 3:
            raise InputError(f"pins is {pins!r}; name the columns of red, green and blue")
        given = getattr(mode, "mode", mode)
        if not isinstance(given, Mode | None):
            raise InputError(f"mode is {mode!r}; pass a Mode, a Format or None")
        self.mode = given
        """The mode that was given or recognised. A recognised one has no pixel clock."""
        self._pins = dict(zip("rgb", pins, strict=True))
        one_of("chroma_blanking", chroma_blanking, (0, 128))
        self._blanking = {"r": chroma_blanking, "g": 0, "b": chroma_blanking}
        self._span_v = positive("span_v", span_v)
        self._stride = in_range("clocks_per_pixel", clocks_per_pixel, 1, 2)
        self._slicer, self._log = Slicer(), FindingLog()
        self._waiting: list[Block] = []  # Less than a chunk, not yet sliced.
        self._held: list[Block] = []  # Sliced, and waiting for the end of the field.
        self._rows_in = self._rows_waiting = self._rows_out = 0
        self._sync_levels: tuple[int, int] | None = None
        self._vsync_seen = False

    @property
    def findings(self) -> list[Finding]:
        """What was wrong with the sync so far."""
        return list(self._log)

    def feed(self, volts: Block) -> list[Block]:
        """Take the next voltages. Returns the rows of any fields that they complete."""
        rows = slice((-self._rows_in - 1) % self._stride, None, self._stride)
        block = Block({c: settled(volts[pin])[rows] for c, pin in self._pins.items()})
        if not np.isfinite(block["g"]).all():
            raise InputError(f"{self._pins['g']} has values that are not numbers; pass volts")
        self._rows_in += len(volts)
        self._waiting.append(block)
        self._rows_waiting += len(block)
        done: list[Block] = []
        if self._rows_waiting >= BLOCK_CYCLES:
            # Decisions fall on fixed rows, so that they do not depend on the caller's cuts.
            waiting = Block.join(self._waiting)
            self._rows_waiting %= BLOCK_CYCLES
            whole = len(waiting) - self._rows_waiting
            self._waiting = [waiting.cut(whole)]
            for chunk in waiting.cut(0, whole).split():
                self._slice(chunk)
                done += self._release(ended=False)
        return done

    def finish(self) -> list[Block]:
        """End the run, and return the remaining rows."""
        if self._rows_waiting:
            self._slice(Block.join(self._waiting))
        self._waiting, self._rows_waiting = [], 0
        done = self._release(ended=True) if self._held else []
        if not self._vsync_seen and not self.findings:
            self._no_sync("vertical sync")
        return done

    def _slice(self, chunk: Block) -> None:
        self._slicer.feed(chunk["g"].astype(np.float32, copy=False))
        self._held.append(chunk)

    def _no_sync(self, what: str) -> None:
        green = self._pins["g"]
        cause = "SYNC is tied, or the run is shorter than a field"
        message = f"{green} has no {what}"
        self._log.add(NO_SYNC.broken(message, signal=green, cycle=self._rows_out, cause=cause))

    def _release(self, *, ended: bool) -> list[Block]:
        """The rows up to the latest vertical sync that is over, or all if no more can be held."""
        pulses, stop = self._slicer.pulses, self._slicer.now
        overdue = stop - self._rows_out > MAX_FIELD_CLOCKS
        if not (ended or overdue) and len(pulses) < _PULSES_TO_LOCK:
            return []
        raster = read_raster(pulses, stop)
        over = [vsync for vsync in raster.vsyncs if vsync.over] if raster else []
        if ended or overdue:
            self._slicer.pulses = pulses[:0]
            if overdue or raster is None:
                self._no_sync("vertical sync" if raster else "line syncs")
        elif len(over) > 1 and over[-1].start > self._rows_out:
            stop = over[-1].start
            keep = int(np.searchsorted(pulses[:, 0], over[-1].locked_until))
            self._slicer.pulses = pulses[max(keep - 1, 0) :]
        else:
            return []
        self._vsync_seen |= bool(over)
        held = Block.join(self._held)
        rows = stop - self._rows_out
        self._held = [Block.join([held.cut(rows)])] if rows < len(held) else []
        out = self._digitize(held.cut(0, rows), raster, pulses)
        self._rows_out = stop
        return list(out.split())

    def _lock(self, raster: SlicedRaster | None) -> tuple[int, int]:
        """Settle the mode, and the active level of each sync, before the first row goes out."""
        if self.mode is None and raster and raster.vsyncs:
            self.mode = _recognise(raster)
            if self.mode is None:
                message = f"no one standard mode has these lines of {raster.h_total} clocks"
                self._log.add(UNKNOWN_FORMAT.broken(f"{message}; give the mode to get de"))
        if self.mode:
            return int(self.mode.h_polarity == "+"), int(self.mode.v_polarity == "+")
        return (1, 1) if raster and raster.tri_level else (0, 0)

    def _digitize(self, volts: Block, raster: SlicedRaster | None, pulses: Column) -> Block:
        first, rows = self._rows_out, len(volts)
        if self._sync_levels is None:
            self._sync_levels = self._lock(raster)

        def mark(starts: Column, lengths: Column | int) -> Column:
            return _mark(starts - first, starts + lengths - first, rows)

        none = np.empty(0, np.int64)
        hsync = vsync = de = in_sync = mark(none, 0)
        porch = none
        if raster:
            hsync = mark(raster.starts, raster.widths)
            starts = np.array([v.start for v in raster.vsyncs], int)
            lines = np.array([v.lines for v in raster.vsyncs], int)
            vsync = mark(starts, lines * raster.h_total)
            falls, rises, _ = pulses.T
            in_sync = mark(falls, rises - falls + raster.tri_level * raster.h_sync)
            porch = raster.regular - 1 - first
            if self.mode:
                de = mark(_picture_starts(raster, self.mode), self.mode.h_active)
                if self.mode.h_front <= raster.tri_level * raster.h_sync:
                    porch += raster.h_sync * (1 + raster.tri_level) + self.mode.h_back
            porch = porch[(porch >= 0) & (porch < rows)]

        columns = {}
        for name, code in self._blanking.items():
            blank_v = np.median(volts[name][porch]) if len(porch) else volts[name].min()
            codes = to_codes(volts[name], float(blank_v) - code * self._span_v / 255, self._span_v)
            columns[name] = codes * (in_sync ^ 1) | in_sync * np.uint8(code)
        h_level, v_level = self._sync_levels
        columns |= {"hsync": hsync ^ (1 - h_level), "vsync": vsync ^ (1 - v_level)}
        return Block(columns | ({"de": de} if self.mode else {}))


def _mark(starts: Column, stops: Column, rows: int) -> Column:
    """A column that is 1 from each of `starts` up to its stop."""
    edges = np.maximum.accumulate(np.stack([starts, stops], axis=1).ravel().clip(0, rows))
    runs = np.diff(edges, prepend=0, append=rows)
    return np.repeat((np.arange(len(runs)) & 1).astype(np.uint8), runs)


def _picture_starts(raster: SlicedRaster, mode: Mode) -> Column:
    """The first clock of each line of picture."""
    lit = np.zeros(len(raster.starts), bool)
    for vsync in raster.vsyncs:
        top = vsync.line + vsync.mid_line + mode.v_sync + mode.v_back
        lit[vsync.line :] = False
        lit[top : top + mode.v_active // (1 + mode.interlaced)] = True
    return raster.starts[lit] + mode.h_sync + mode.h_back


def _recognise(raster: SlicedRaster) -> Mode | None:
    """The one standard raster with these syncs. A lone field is taken to be progressive."""
    vsyncs = raster.vsyncs
    half_lines = None
    if len(vsyncs) > 1:
        half_lines = round(2 * (vsyncs[1].start - vsyncs[0].start) / raster.h_total)

    def fits(mode: Mode) -> bool:
        length = mode.v_total * (2 - mode.interlaced)
        syncs = mode.h_total, mode.h_sync, mode.v_sync
        return syncs == (raster.h_total, raster.h_sync, vsyncs[0].lines) and (
            length == half_lines if half_lines else not mode.interlaced
        )

    formats = [known for known in FORMATS + TINY_FORMATS if known.tri_level == raster.tri_level]
    modes = [known.mode for known in formats if fits(known.mode)]
    modes = modes or [mode for mode in standard_modes() if fits(mode)]
    if len({(m.h_active, m.h_back, m.v_active, m.v_back) for m in modes}) != 1:
        return None
    return replace(modes[0], pixel_clock_hz=0)
