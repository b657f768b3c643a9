"""Step 2: from a capture to the rows that an interface's receiver takes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column
from frontporch.models.display.rules import RUNT_PULSE, STUCK_PIN
from frontporch.models.finding import Finding, FindingLog

from ..interfaces import names
from ..interfaces.capture import Capture, Lookahead
from ..interfaces.grid import Unclocked, resolution
from ..interfaces.lock import MAX_DIVISOR
from ..interfaces.pins import Pins
from ..interfaces.rows import TICK, changes, overlapped, period_of, rises, take_rows
from ..interfaces.sync_times import LINE_PINS

_REAL_HZ = (1e5, 2e9)
"""Outside this range of clock rates, a wave file's times are taken to be a count of steps."""
_HEAD_ROWS = 4096
_MOST_ROWS_AHEAD = 1 << 22
_FEWEST_CHANGES = 64
_CLOCK_EDGES_TO_TELL = 1 << 14
"""Those of several lines."""
_FEWEST_SAMPLES = 3.5
"""The samples that an analyser must take in a period of a clock, for its edges to be of use."""
_LONGEST_GAP = 1 << 22
"""The most rows that are made for a time in which nothing changes."""


@dataclass(kw_only=True)
class Rows:
    """`blocks` have a row for each cycle of the pins' clock, unless they are `unclocked`."""

    blocks: Iterator[Block]
    ticks_per_s: float
    unclocked: Unclocked | None = None
    slower_clock: int | None = None
    """The cycles in one period of a slower clock that fits the pins as well."""
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    findings: FindingLog = field(default_factory=FindingLog)
    """More come as the blocks are read."""


def sample(capture: Capture, pins: Pins) -> Rows:
    """The pins as a flip-flop on their clock sees them, wherever their enable is set."""
    rows = Rows(blocks=capture.blocks, ticks_per_s=capture.ticks_per_s)
    if pins.is_serial:  # The receiver reads the clock lane itself.
        ahead = Lookahead(capture.blocks)
        if pins.widths.get("lane_clock") == 1:
            _find_rate(rows, capture, ahead, "lane_clock")
        rows.blocks = iter(ahead)
        return rows
    ahead = Lookahead(capture.blocks)
    has_clock = "pixel_clock" in pins
    if "pixel_clock" in pins.named and not _keeps_step(ahead, "pixel_clock", _timed_roles(pins)):
        has_clock = False
        rows.assumptions.append(
            f"the pins do not move with {pins.roles['pixel_clock'].text}, so it is not taken for "
            "their clock (--pin pixel_clock=EXPR overrides that)"
        )
    if has_clock:
        _read_on_clock(rows, capture, ahead, "pixel_clock")
    elif capture.clocks is None:
        pass
    elif periods := _fitting_clocks(capture, ahead, _timed_roles(pins)):
        # Only a raster can tell whether its pixels are those of the faster of two clocks.
        has_raster = pins.interface in ("vga", "cdk3404")
        clock = (
            min(periods, key=periods.__getitem__)
            if has_raster
            else max(periods, key=periods.__getitem__)
        )
        if (ratio := round(max(periods.values()) / periods[clock])) > 1:
            rows.slower_clock = ratio
        if len(capture.clocks) > 1 or capture.tick_ns:
            rows.notes.append(f"the pins are read on {clock}")
        _read_on_clock(rows, capture, ahead, clock)
    else:
        rows.notes.append("no clock fits the pins, so its rate comes from their edges")
        rows.blocks = iter(ahead)
        if pins.roles.keys() & LINE_PINS:
            rows.unclocked = Unclocked(
                is_sampled=capture.is_sampled,
                sample_ticks=capture.sample_ticks,
                pixel_hz=capture.stated_hz,
            )
        else:
            _read_by_changes(rows, capture, ahead, "data" if "data" in pins else "lanes")
    if "enable" in pins:
        rows.blocks = (take_rows(b, np.flatnonzero(b["enable"])) for b in rows.blocks)
    if clocking := [role for role in ("pixel_clock", "enable") if role in pins]:
        rows.blocks = _watching_for_dead(rows.blocks, clocking, rows.findings, capture.timeout_rows)
    return rows


def _timed_roles(pins: Pins) -> list[str]:
    """The roles that tell the pins' clock. Colours may pass through logic on any clock."""
    return [role for role in pins.roles if role in LINE_PINS] or list(pins.roles)


def _watching_for_dead(
    blocks: Iterable[Block], roles: Sequence[str], findings: FindingLog, timeout_rows: int
) -> Iterator[Block]:
    """`blocks`, until there have been only empty ones for too long."""
    cycles = empty_blocks = 0
    for block in blocks:
        cycles, empty_blocks = cycles + len(block), 0 if len(block) else empty_blocks + 1
        if empty_blocks * _HEAD_ROWS > timeout_rows:
            break
        yield block
    for role in roles if cycles < 4 else ():
        cause = "the design is held in reset, or the divider that makes it does not run"
        message = f"{role} gives no pixels"
        findings.add(STUCK_PIN.broken(message, signal=role, expected="pulses", cause=cause))


def _set_rate(rows: Rows, capture: Capture, period: float, stated_hz: float) -> None:
    """A stated frequency takes the place of a test bench's, and an absurd one is no frequency."""
    if capture.tick_ns and stated_hz:
        rows.ticks_per_s = stated_hz * period
    elif capture.tick_ns:
        is_count = period <= 2 and not capture.is_sampled  # One step for each half cycle.
        if is_count or not _REAL_HZ[0] <= rows.ticks_per_s / period <= _REAL_HZ[1]:
            rows.ticks_per_s = 0


def _find_rate(rows: Rows, capture: Capture, ahead: Lookahead, clock: str) -> None:
    clocks = capture.clocks or {}
    stated_hz = clocks.get(clock) or (0 if any(clocks.values()) else capture.stated_hz)
    if capture.tick_ns and (head := ahead.until_changes([clock], _FEWEST_CHANGES)):
        if len(edges := head[TICK][rises(head[clock])]) > 2:
            _set_rate(rows, capture, period_of(edges), stated_hz)


def _read_on_clock(rows: Rows, capture: Capture, ahead: Lookahead, clock: str) -> None:
    _find_rate(rows, capture, ahead, clock)
    on_falling = _is_de_gated(ahead, clock, min(capture.timeout_rows, _MOST_ROWS_AHEAD))
    if on_falling:
        rows.notes.append("de is gated by the clock, so the pins are read while the clock is high")

    def cycles() -> Iterator[Block]:
        for block in overlapped(ahead):
            edges = rises(block[clock] ^ 1 if on_falling else block[clock]) - 1
            if capture.tick_ns:
                rows.findings.extend(_glitches(block, edges, capture.tick_ns))
            kept = block.select(
                *(name for name in block.columns if name not in (capture.clocks or ()))
            )
            yield take_rows(kept, edges) | {TICK: block[TICK][edges + 1]}

    rows.blocks = cycles()


def _is_de_gated(ahead: Lookahead, clock: str, most_rows: int) -> bool:
    """Whether DE pulses, but only while the clock is high."""
    first = ahead.head(1)
    if first is None or "de" not in first:
        return False
    # Vsync ends the wait for a DE that never moves.
    head = ahead.until_changes([pin for pin in ("de", "vsync") if pin in first], 12, most_rows)
    if head is None or len(changes(head["de"])) < 8:
        return False
    return not head["de"][rises(head[clock])[2:] - 1].any()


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


def _fitting_clocks(capture: Capture, ahead: Lookahead, roles: Sequence[str]) -> dict[str, float]:
    """The clocks on whose edges the pins may be read, with their periods."""
    clocks = capture.clocks or {}
    if not clocks or (len(clocks) == 1 and (any(clocks.values()) or not capture.tick_ns)):
        return dict.fromkeys(clocks, 1.0)
    first = dict.fromkeys(list(clocks)[:1], 1.0)
    head = ahead.until_changes(roles, _FEWEST_CHANGES, _MOST_ROWS_AHEAD)
    if head is None:
        return first
    moved = [head[TICK][changes(head[role])][2:] for role in roles]
    sample_ticks = capture.sample_ticks or resolution(np.diff(head[TICK]))
    shortest = _FEWEST_SAMPLES * sample_ticks if capture.is_sampled else 0
    periods = {}
    for clock in clocks:
        edges = head[TICK][rises(head[clock])]
        if (
            len(edges) > 8
            and period_of(edges) > shortest
            and all(_in_step(t, edges, is_exact=not capture.tick_ns) for t in moved)
        ):
            periods[clock] = period_of(edges)
    periods = {c: period for c, period in periods.items() if names.is_pixel_clock(c)} or periods
    if not periods:
        return {} if capture.tick_ns else first
    slowest = max(periods.values())
    return {c: period for c, period in periods.items() if round(slowest / period) <= MAX_DIVISOR}


def _keeps_step(ahead: Lookahead, clock: str, roles: Sequence[str]) -> bool:
    """Whether the pins move with a clock. One that is dead is still theirs, and is a fault."""
    head = ahead.until_changes([clock], _CLOCK_EDGES_TO_TELL, _MOST_ROWS_AHEAD // 16)
    if head is None or len(edges := head[TICK][rises(head[clock])]) < _FEWEST_CHANGES:
        return True
    moved = (head[TICK][changes(head[role])][2:] for role in roles if role != clock)
    return all(_in_step(times, edges, is_exact=False) for times in moved)


def _in_step(times: Column, edges: Column, *, is_exact: bool) -> bool:
    """Whether a pin changes at one phase of a clock. A dump may have delays, and is not exact."""
    times = times[times >= edges[0]]
    if len(times) < 4:
        return True
    phases = times - edges[np.searchsorted(edges, times, "right") - 1]
    return bool(
        np.mean(abs(phases - np.median(phases)) <= (2 if is_exact else 0.2 * period_of(edges)))
        > 0.9
    )


def _read_by_changes(rows: Rows, capture: Capture, ahead: Lookahead, bus: str) -> None:
    """A bus with no clock and no syncs: each value lasts a whole number of its shortest ones."""
    head = ahead.until_changes([bus], _HEAD_ROWS)
    lengths = np.diff(head[TICK][changes(head[bus])][1:]) if head else np.zeros(0)
    if len(lengths) < 8:
        return
    usual = np.percentile(lengths, 40 if capture.is_sampled else 5)
    single = lengths[(lengths > usual / 2) & (lengths < 1.5 * usual)]
    period = float(single.mean())
    if not capture.is_sampled and np.ptp(single) == 0:
        period = resolution(lengths)
    _set_rate(rows, capture, period, capture.stated_hz)

    def cycles() -> Iterator[Block]:
        for block in overlapped(ahead):
            counts = np.rint(np.diff(block[TICK]) / period).astype(np.int64).clip(0, _LONGEST_GAP)
            ends = np.cumsum(counts)
            for start in range(0, int(counts.sum()), BLOCK_CYCLES):
                numbers = np.arange(start, min(start + BLOCK_CYCLES, ends[-1]))
                taken = np.searchsorted(ends, numbers, "right")
                ticks = block[TICK][taken] + period * (numbers - (ends - counts)[taken])
                yield take_rows(block, taken) | {TICK: ticks}

    rows.blocks = cycles()
