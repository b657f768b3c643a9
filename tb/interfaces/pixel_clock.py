"""Finds the pixels in rows that are not one pixel each."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display import rules
from frontporch.models.video.mode import MAX_TOTAL

from . import grid, retimer
from .grid import Unclocked
from .lock import MAX_DIVISOR, Basis, Evidence, Lock, lock
from .receiver import Receiver, Reception, Setup
from .retimer import TIME, Placing, Retimer
from .rows import COLOURS, TICK
from .sync_times import LINE_HZ, Edges, SyncTimes, measure_any

CONTROLS = ("hsync", "vsync", "sync_n", "sync_t", "de", "blank_n", "hblank", "vblank", "field")
"""The roles whose edges are the raster's own."""

_SCALE = {"pixel_clock_hz", "h_total", "h_active", "h_front", "h_back"}
"""The figures that are assumed where the number of pixels in a line is."""

_DETAIL_PIXELS = 8
"""A picture is detailed if its colours change every so many pixels, or more often."""
_LEAST_FRACTIONAL = 1.5
"""The fewest clocks a pixel at which lines that differ by a clock are a divider's jitter."""


class PixelClock(Receiver):
    """Waits for a field, locks to it, and gives one row a pixel to the receiver that `make` makes.

    The rows are the cycles of a clock, unless they are `unclocked`. A cycle is then a pixel.
    """

    def __init__(
        self, setup: Setup, make: Callable[[Setup], Receiver], unclocked: Unclocked | None = None
    ) -> None:
        super().__init__(setup)
        self._make, self._unclocked = make, unclocked
        self._edges = Edges(())
        self._retimer: Retimer | None = None
        self._taken = 0
        self._line_hz = 0.0
        self._assumption = ""

    def _is_ready(self, block: Block) -> bool:
        first = self._rows - len(block)
        if not first:
            self._edges = Edges(pin for pin in CONTROLS if pin in block)
        self._edges.watch(block, block[TICK] if self._unclocked else first)
        times = measure_any(self._edges)
        return self._edges.are_noise or bool(times and times.half_lines)

    def _configure(self, held: list[Block]) -> None:
        rough = measure_any(self._edges)
        if rough is None:  # The next stage gets the rows as they are, and says what they lack.
            self._make_inner()
            return
        moves, lights = self._colour_changes(held, rough.leads[0])
        seen = self._evidence(held, rough, moves)
        locked = lock(seen)
        if not self._unclocked:
            seen, locked = self._with_fractional_divider(seen) or (seen, locked)
        pixel = seen.times.line / locked.pixels
        is_exact = locked.basis is not Basis.PROPORTIONS and not seen.is_sampled
        blur = 0 if is_exact else max(seen.jitter, seen.clock or 0) / pixel
        if self._unclocked or pixel != 1:
            self._retimer = self._make_retimer(seen, locked, blur, moves, lights)
        self._line_hz = seen.line_hz
        self._explain(seen, locked, blur)
        self._make_inner(
            row_ticks=pixel * (1 if self._unclocked else self._row_ticks(held)),
            uncertainty=max(math.ceil(blur), self.setup.uncertainty),
        )

    def _make_inner(self, **changes: Any) -> None:
        on_cycles = self.setup.on_cycles if self._unclocked else None
        self.inner = self._make(
            self._inner_setup(clocks_per_pixel=1, on_cycles=on_cycles, **changes)
        )
        if self._unclocked:
            self.timeline = self.inner.timeline

    def _count_cycles(self, block: Block) -> None:
        if not self._unclocked:
            super()._count_cycles(block)

    def _take(self, block: Block) -> None:
        assert self.inner
        if not self._retimer:
            self.inner.feed(block)
            return
        first, self._taken = self._taken, self._taken + len(block)
        times = block[TICK] if self._unclocked else np.arange(first, self._taken)
        for pixels in self._retimer.step(block | {TIME: times}):
            self._pass_on(pixels)

    def _flush(self) -> None:
        for pixels in self._retimer.finish() if self._retimer else ():
            self._pass_on(pixels)

    def _pass_on(self, pixels: Block) -> None:
        assert self.inner
        self.inner.feed(pixels | {TICK: pixels[TIME]} if self._unclocked else pixels)

    def _conclude(self, seen: Reception) -> None:
        if self._assumption:
            seen.assumed |= _SCALE
            seen.assumptions.insert(0, self._assumption)
        if self._line_hz:
            seen.rates.setdefault("line_hz", self._line_hz)

    def _colour_changes(self, held: list[Block], start: float) -> tuple[Column, Column]:
        """The times from `start` on at which the colours changed, and at which they left black."""
        moves: list[Column] = []
        lights: list[Column] = []
        first = 0
        for block in held:
            moved, dark = np.zeros(len(block) - 1, bool), np.ones(len(block) - 1, bool)
            for column in (block[role] for role in (*COLOURS, "data") if role in block):
                moved |= column[1:] != column[:-1]
                dark &= column[:-1] == 0
            for found, where in ((moves, moved), (lights, moved & dark)):
                rows = np.flatnonzero(where) + 1
                times = block[TICK][rows] if self._unclocked else rows + first
                found.append(times[times > start])
            first += len(block)
        return np.concatenate(moves), np.concatenate(lights)

    def _evidence(self, held: list[Block], rough: SyncTimes, moves: Column) -> Evidence:
        setup, unclocked, edges = self.setup, self._unclocked, self._edges
        settled = [times[times >= rough.leads[0]] for times in edges.times()]
        lengths = np.concatenate([np.diff(times) for times in (moves, *settled)])
        step = grid.find_grid(lengths) if unclocked else grid.resolution(lengths)
        is_detailed = len(moves) * _DETAIL_PIXELS * step >= rough.leads[-1] - rough.leads[0]
        sample = jitter = stated_pixel = 0.0
        clock: float | None = 1
        units_hz = setup.ticks_per_s if unclocked else self._row_hz(held)
        if unclocked:
            if LINE_HZ[0] <= units_hz / rough.line <= LINE_HZ[1]:
                tick = grid.resolution(lengths)
                sample, jitter = grid.sampling(edges, rough, unclocked, grid=step, tick=tick)
                clock, stated_pixel = None, unclocked.pixel_hz and units_hz / unclocked.pixel_hz
            else:  # A tick is a sample of the design's clock, or some part of one.
                clock = 1 if rough.line <= MAX_DIVISOR * MAX_TOTAL / 4 else None
                units_hz = 0
            self.setup = replace(setup, ticks_per_s=units_hz)
        times = measure_any(edges, jitter) or rough
        return Evidence(
            times=times,
            line_hz=units_hz / times.line,
            clock=clock,
            has_clock=not unclocked,
            jitter=jitter,
            is_sampled=sample > 0,
            grid=sample or step,
            is_detailed=is_detailed,
            stated=setup.mode,
            stated_pixel=stated_pixel,
            likely_divisor=setup.likely_clocks_per_pixel,
            picture=None if setup.expected is None else setup.expected.shape[1::-1],
            is_broadcast=setup.video is not None and "sync_n" in edges and "hsync" not in edges,
            has_pixel_clock="pixel_clock" in setup.widths,
        )

    def _with_fractional_divider(self, seen: Evidence) -> tuple[Evidence, Lock] | None:
        """Lines that differ by one fast clock, which a monitor takes as jitter."""
        slips = len(grid.slips(self._edges, seen.times, 1))
        if slips < grid.FEWEST_SLIPS or seen.has_pixel_clock:
            return None
        times = measure_any(self._edges, 1) or seen.times
        line_hz = seen.line_hz * seen.times.line / times.line
        seen = replace(seen, times=times, line_hz=line_hz, jitter=1, is_sampled=True)
        locked = lock(seen)
        if locked.basis is not Basis.PROPORTIONS or times.line < _LEAST_FRACTIONAL * locked.pixels:
            return None
        finding = rules.UNSTABLE_LINE.broken(
            f"the lines differ by one clock, {locked.pixels / times.line:.2f} of a pixel",
            severity="warning",
            signal=times.line_pin,
            measured=round(times.line, 3),
            cause="the pixel clock comes from a fractional divider, so vertical edges shimmer",
            count=slips,
        )
        self._log.add(finding)
        return seen, locked

    def _make_retimer(
        self, seen: Evidence, locked: Lock, blur: float, moves: Column, lights: Column
    ) -> Retimer:
        times, pixels, mode = seen.times, locked.pixels, locked.mode
        left = mode.h_sync + mode.h_back if mode and times.sync else 0
        due = [0, pixels // 2]
        if mode:
            due += [mode.h_sync, left, left + mode.h_active]
        jitter = seen.jitter / times.line * pixels

        def phases(pin: str, level: int) -> Column:
            return retimer.phases(self._edges.to_level(pin, level), times, pixels)

        def placing(pin: str) -> Placing:
            if not blur:
                first_level = times.level if pin == times.line_pin else 1
                return Placing(skew=retimer.skew(phases(pin, first_level), pixels, due))
            usual: dict[float, int] = {}
            for level in (0, 1):
                usual |= retimer.usual_places(
                    phases(pin, level), pixels, due, jitter=jitter, blur=blur
                )
            return Placing(usual=usual)

        controls = {pin: placing(pin) for pin in CONTROLS if pin in self._edges}
        colour_skew = 0.0
        if not blur and len(moves):
            # A register on the fast clock puts the colours a part of a pixel off the syncs.
            gate = next((pin for pin in ("de", "blank_n") if pin in controls), None)
            if gate and len(starts := phases(gate, 1)):
                left = round(float(np.median(starts)) - controls[gate].skew)
            colour_skew = retimer.skew(retimer.phases(moves, times, pixels) % 1, pixels, [-2])
            earliest = retimer.phases(lights, times, pixels).min(initial=pixels)
            if abs(earliest - left) < 0.999:
                colour_skew = float(earliest - left)
        return Retimer(times, pixels, controls, jitter=seen.jitter, colour_skew=colour_skew)

    def _explain(self, seen: Evidence, locked: Lock, blur: float) -> None:
        clocks = f"{seen.times.line / locked.pixels:.4g} {'ticks' if self._unclocked else 'clocks'}"
        flag = "--clock FREQUENCY or --mode" if self._unclocked else "--pin enable=1"
        if blur:
            sampled = "the pins were sampled on a clock of their own"
            basis = f"the {locked.pixels} pixels of {locked.mode.name}" if locked.mode else ""
            self._assumption = (
                f"{sampled if seen.is_sampled else 'a pixel is no whole number of clocks'}, so "
                f"each line is cut into {basis or f'{locked.pixels} pixels'}, with an uncertainty "
                f"of {blur:.2g} pixels at each edge ({flag} overrides that)"
            )
            if seen.stated_pixel:
                self._notes.append(f"the sampling leaves an uncertainty of {blur:.2g} pixels")
        elif locked.basis is Basis.GUESS:
            self._assumption = (
                f"a pixel lasts {clocks}, going by {locked.why} ({flag} overrides that)"
            )
        elif self._retimer and not self._unclocked:
            self._notes.append(f"a pixel lasts {clocks}, going by {locked.why}")
        elif seen.clock is None and seen.times.line / locked.pixels < 0.99 * seen.grid:
            self._assumption = (
                f"with no clock, the pixels are those of {locked.why.removeprefix('the lines of ')}"
            )
