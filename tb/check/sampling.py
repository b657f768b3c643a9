"""From a capture to one row for each pixel, word or bit."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column
from frontporch.models.display.pixel_rate import Decimator
from frontporch.models.display.rules import RUNT_PULSE
from frontporch.models.display.standard import Syncs, standard_for
from frontporch.models.display.pin_history import commonest
from frontporch.models.finding import Finding
from frontporch.models.video import Mode
from frontporch.models.video.mode import MAX_TOTAL

from ..interfaces import names
from ..interfaces.capture import TICK, Capture, Lookahead, changes, overlapped, rises, take_rows
from ..interfaces.pins import Pins

SLOWER_CLOCK = "slower clock"
"""The column of a clock that fits the pins as well as the one that sampled them."""

_LONGEST_GAP = 1 << 22
"""The most rows that are made for a time in which nothing changes."""


def clocked(capture: Capture, pins: Pins, mode: Mode | None) -> Iterator[Block]:
    """The pins as a flip-flop on their clock sees them, wherever their enable is set."""
    blocks = capture.blocks
    if "pixel_clock" in pins:
        blocks = _on_clock(capture, Lookahead(blocks), "pixel_clock")
    elif capture.clocks is not None:
        ahead = Lookahead(blocks)
        if fitting := _fitting_clocks(capture, ahead, list(pins.roles)):
            if pins.interface not in ("vga", "cdk3404"):  # Only a raster can tell which it is.
                fitting = fitting[-1:]
            if len(capture.clocks) > 1 or capture.tick_ns:
                capture.notes.append(f"the pins are read on {fitting[0]}")
            blocks = _on_clock(capture, ahead, *fitting)
        else:
            capture.notes.append("no clock fits the pins, so its rate comes from their edges")
            blocks = _unclocked(capture, ahead, pins, mode)
    return map(Decimator(enable="enable").step, blocks) if "enable" in pins else blocks


def at_rising(blocks: Iterable[Block], clock: str) -> Iterator[Block]:
    """The row before each rising edge of a column."""
    return (take_rows(block, rises(block[clock]) - 1) for block in overlapped(blocks))


def _on_clock(capture: Capture, ahead: Lookahead, clock: str, *slower: str) -> Iterator[Block]:
    clocks = capture.clocks or {}
    stated = clocks.get(clock) or (capture.stated_hz if not any(clocks.values()) else 0)
    if (head := ahead.head(4096)) and len(edges := head[TICK][rises(head[clock])]) > 2:
        period = ticks_a_row(edges)
        if stated and capture.tick_ns:
            capture.ticks_per_s = stated * period
        elif capture.tick_ns and period <= 2:  # One step a half cycle: a count, not a time.
            capture.ticks_per_s = 0

    def rows() -> Iterator[Block]:
        idle = 0
        for block in overlapped(ahead):
            edges = rises(block[clock]) - 1
            idle = 0 if len(edges) else idle + len(block)
            if idle > capture.timeout_rows:
                return
            if capture.tick_ns:
                capture.findings += _glitches(block, edges, capture.tick_ns)
            kept = [name for name in block.columns if name not in clocks]
            extra = {SLOWER_CLOCK: slower[-1]} if slower else {}
            yield take_rows(block.select(*kept, **extra), edges) | {TICK: block[TICK][edges + 1]}

    return rows()


def _glitches(block: Block, edges: Column, tick_ns: float) -> Iterator[Finding]:
    """Pulses of a sync between two edges of the clock. Only a monitor can see them."""
    for pin in ("hsync", "vsync", "sync_n"):
        if pin in block and pin not in block.unknown:
            moves = changes(block[pin])
            cycles = np.searchsorted(edges, moves)
            inside = (np.diff(cycles) == 0) & (cycles[1:] > 0) & (cycles[1:] < len(edges))
            if len(twice := np.flatnonzero(inside)):
                start, end = block[TICK][moves[twice[0] :][:2]] * tick_ns
                yield RUNT_PULSE.broken(
                    f"{pin} has a glitch of {end - start:g} ns at {start:.12g} ns, "
                    "between two edges of the clock",
                    severity="warning",
                    signal=pin,
                    time_ns=float(start),
                    cause="the pin is decoded by combinational logic; register it",
                    count=len(twice),
                )


def ticks_a_row(ticks: Column) -> float:
    """The period of steady events, whatever happened before they settled."""
    steps = np.diff(ticks[len(ticks) // 2 - 1 :])
    return float(steps[steps <= 2 * np.median(steps)].mean())


def _fitting_clocks(capture: Capture, ahead: Lookahead, roles: Sequence[str]) -> list[str]:
    """The clock to sample on and then, if there is one, a slower clock that fits as well."""
    clocks = capture.clocks or {}
    if not clocks or (len(clocks) == 1 and (any(clocks.values()) or not capture.tick_ns)):
        return list(clocks)
    seen = rows = 0
    for block in ahead.scan(1 << 22):
        seen += sum(len(changes(block[role])) for role in roles)
        rows += len(block)
        if seen > 64:
            break
    head = ahead.head(rows)
    if head is None:
        return list(clocks)[:1]
    moved = [head[TICK][changes(head[role])][2:] for role in roles]
    periods = {}
    for clock in clocks:
        edges = head[TICK][rises(head[clock])]
        if len(edges) > 8 and all(_in_step(times, edges) for times in moved):
            periods[clock] = ticks_a_row(edges)
    named = [clock for clock in periods if names.is_pixel_clock(clock)]
    order = sorted(named or periods, key=periods.__getitem__)
    if not order:
        return [] if capture.tick_ns else list(clocks)[:1]
    slowest = order[-1]
    fastest = next(clock for clock in order if 16.5 * periods[clock] > periods[slowest])
    return [fastest, slowest] if periods[slowest] > 1.9 * periods[fastest] else [fastest]


def _in_step(times: Column, edges: Column) -> bool:
    """Whether a pin changes at one phase of a clock."""
    times = times[times >= edges[0]]
    if len(times) < 4:
        return True
    phases = times - edges[np.searchsorted(edges, times, "right") - 1]
    return bool(np.mean(abs(phases - np.median(phases)) <= 0.2 * ticks_a_row(edges)) > 0.9)


def _unclocked(
    capture: Capture, ahead: Lookahead, pins: Pins, mode: Mode | None
) -> Iterator[Block]:
    """Rows at the rate on whose grid all edges lie, and which makes the lines a mode's."""
    line_pin = next(r for r in ("hsync", "sync_n", "de", "blank_n", *pins.roles) if r in pins)
    head = ahead.head(1 << 18)
    if head is None:
        return iter(())
    ticks = head[TICK]
    edges = ticks[changes(head[line_pin])]
    gaps = np.concatenate([np.diff(ticks[changes(head[role])][1:]) for role in pins.roles])
    if len(edges) < 8:
        period = float(max(np.gcd.reduce(gaps), 1) if len(gaps) else max(np.ptp(ticks) >> 12, 1))
    elif capture.stated_hz and capture.ticks_per_s:
        period = capture.ticks_per_s / capture.stated_hz
    elif pins.width(line_pin) > 1:
        shortest = np.percentile(gaps, 5)
        period = float(gaps[gaps < 1.5 * shortest].mean())
    else:
        spans = edges[2:] - edges[:-2]
        line = float(spans[abs(spans - commonest(spans)) <= 1].mean())
        fewest = _fewest_clocks(gaps[gaps <= line + 1], line)
        period = line / _clocks_in_line(capture, head, line_pin, line, fewest, mode)
    return on_grid(ahead, period, line_pin, float(edges[0] if len(edges) else ticks[0]))


def _fewest_clocks(gaps: Column, line: float) -> int:
    """The fewest clocks in a line for which the usual gaps between edges are whole clocks."""
    lengths, counts = np.unique(gaps, return_counts=True)
    usual = lengths[np.argsort(-counts)[:256]]
    if line % 1 == 0 and line / (unit := np.gcd.reduce([*usual, int(line)])) <= MAX_TOTAL:
        if unit > 1 or not np.isin(usual + 1, usual).any():
            return int(line // unit)
    # Times were rounded to ticks, so each gap may be one off.
    clocks = np.arange(2, MAX_TOTAL + 1)[:, None]
    off = abs(usual - np.round(usual * clocks / line) * line / clocks).max(axis=1)
    return int(clocks[np.argmax(off <= max(1.01, off.min())), 0])


def _clocks_in_line(
    capture: Capture, head: Block, line_pin: str, line: float, fewest: int, mode: Mode | None
) -> int:
    if mode:
        return max(round(mode.h_total / fewest), 1) * fewest
    ticks = head[TICK]
    edges = ticks[changes(head[line_pin])]
    pulse = min(commonest(np.diff(edges)[::2]), commonest(np.diff(edges)[1::2]))
    if line_pin == "hsync" and "vsync" in head:
        marks = ticks[changes(head["vsync"])]
        fields = marks[2:] - marks[:-2]
    elif line_pin == "sync_n":
        long = changes(head[line_pin])[:-1][np.diff(edges) > 0.3 * line]
        broad = ticks[long[head[line_pin][long] != commonest(head[line_pin][long])]]
        fields = np.diff(broad[np.diff(broad, prepend=-np.inf) > 3 * line])
    else:
        fields = np.diff(edges[1:][np.diff(edges) > 1.5 * line])
    if not len(fields):
        return fewest
    halves = round(2 * float(fields[-1]) / line)
    found = []
    for clocks in range(fewest, MAX_TOTAL + 1, fewest):
        syncs = Syncs(
            h_total=clocks,
            v_total=halves if halves % 2 else halves // 2,
            interlaced=bool(halves % 2),
            h_sync=None,
            v_sync=None,
            h_polarity=None,
            v_polarity=None,
        )
        if standard := standard_for(syncs, 0, None):
            due = standard.h_total - standard.h_active
            due = standard.h_sync if line_pin in ("hsync", "sync_n") else due
            rate = capture.ticks_per_s / line * clocks / standard.pixel_clock_hz
            misfit = abs(clocks - standard.h_total) + abs(pulse / line * clocks - due)
            found.append((round(misfit), round(abs(rate - 1), 2) if rate else 0, clocks))
    return min(found)[2] if found else fewest


def on_grid(blocks: Iterable[Block], period: float, anchor: str, start: float) -> Iterator[Block]:
    """A row every `period` ticks from `start`, which is the time of an edge of `anchor`.

    Each is taken a little before the middle of its period. The grid is put back in step with
    the anchor's rising edges in every block, so that a small error in `period` never adds up.
    """
    lead, due = 0.45 * period, None
    for block in overlapped(blocks):
        ticks = block[TICK]
        if due is None:
            due = start + lead - (start - ticks[0]) // period * period
        elif len(edges := rises(block[anchor])):
            due += (ticks[edges[0]] + lead - due + period / 2) % period - period / 2
            due = max(due, float(ticks[0]))
        while due < ticks[-1]:
            after = ticks[np.searchsorted(ticks, due, "right")]
            if after - due > 2 * _LONGEST_GAP * period:
                due += ((after - due) // period - _LONGEST_GAP) * period
            count = min(int(np.ceil((ticks[-1] - due) / period)), BLOCK_CYCLES)
            times = due + period * np.arange(count)
            rows = np.searchsorted(ticks, times.astype(np.int64), "right") - 1
            yield take_rows(block, rows) | {TICK: np.rint(times - lead).astype(np.int64)}
            due += period * count


def without_repeats(blocks: Iterable[Block], column: str, notes: list[str]) -> Iterator[Block]:
    """One row for each word of a stream whose words last a whole number of clocks."""
    ahead = Lookahead(blocks)
    head = ahead.head(8192)
    edges = changes(head[column])[2:] if head else np.zeros(0, int)
    divisor = int(np.gcd.reduce(np.diff(edges))) if len(edges) > 16 else 1
    if not 1 < divisor <= 16:
        return iter(ahead)
    notes.append(f"a word lasts {divisor} clocks")
    return map(Decimator(divisor=divisor, phase=int(edges[0] - 1) % divisor).step, ahead)
