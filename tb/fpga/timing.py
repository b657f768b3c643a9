"""Reads nextpnr's report, and holds each clock and each clock crossing against its limit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.errors import FrontporchError
from frontporch.models.finding import Finding, Rule
from frontporch.rtl.channel_link.constraints import WORD_BIT_TIMES, crossings
from frontporch.rtl.channel_link.end import LinkEnd
from frontporch.rtl.core import Core

from .fixture import fixture_clocks
from .targets import clock_ratio, link_stage

FMAX = Rule("fpga-fmax", "After place and route, each clock reaches its target.")
CROSSING = Rule("fpga-clock-crossing", "A path from one clock to another is within its limit.")

# What the fixture and nextpnr add to a clock's name: modules, a pin, a global buffer.
_DECORATION = re.compile(r"^(pos|neg)edge |\$glbnet\$|\$(SB|TRELLIS)_IO_IN|_\$glb_clk|__q|\w+\.")


@dataclass(frozen=True)
class ClockTiming:
    """The highest rate that a clock's paths allow, and the rate that is asked of it."""

    name: str
    fmax_mhz: float
    target_mhz: float


@dataclass(frozen=True)
class CrossingTiming:
    """The longest path from `source`, a clock or a register, to the clock `target`."""

    source: str
    target: str
    delay_ns: float
    limit_ns: float


def read_clocks(report: dict[str, Any], core: Core, target_mhz: float) -> Iterator[ClockTiming]:
    """Every clock that has a path, the ones made inside the core included."""
    found = {_plain(name): figures["achieved"] for name, figures in report["fmax"].items()}
    if not found:
        names = ", ".join(fixture_clocks(core))
        raise FrontporchError(f"nextpnr found no path of {core.name} to time; check {names}")
    for name in sorted(found, key=lambda name: (clock_ratio(core, name), name)):
        yield ClockTiming(name, found[name], target_mhz * clock_ratio(core, name))


def read_crossings(
    report: dict[str, Any], core: Core, target_mhz: float
) -> Iterator[CrossingTiming]:
    """Every pair of clocks with a path.

    One that the core does not bound has a cycle, or in a system with a link what a word has there.
    """
    longest: dict[tuple[str, str], float] = {}
    for path in report["critical_paths"]:
        pair = _plain(path["from"]), _plain(path["to"])
        if pair[0] != pair[1] and "<async>" not in pair:
            delay_ns = sum(step["delay"] for step in path["path"])
            longest[pair] = max(longest.get(pair, 0), delay_ns)

    cycle_ns = 1000 / target_mhz
    for crossing in crossings(core) if isinstance(core, LinkEnd) else ():
        source, target = crossing.register or crossing.source, crossing.target
        whole = longest.pop((crossing.source, target), None)
        found_ns = _from_register(report, source, target) if crossing.register else whole
        if found_ns is None:
            raise FrontporchError(f"nextpnr reported no path from {source} to {target} to check")
        yield CrossingTiming(source, target, found_ns, crossing.bit_times * cycle_ns / SLOTS)
    limit_ns = WORD_BIT_TIMES * cycle_ns / SLOTS if link_stage(core) else cycle_ns
    for (source, target), delay_ns in sorted(longest.items()):
        yield CrossingTiming(source, target, delay_ns, limit_ns)


def timing_findings(
    clocks: tuple[ClockTiming, ...], paths: tuple[CrossingTiming, ...]
) -> Iterator[Finding]:
    """A finding for each clock and each crossing that misses its limit."""
    for clock in clocks:
        if clock.fmax_mhz < clock.target_mhz:
            yield FMAX.broken(
                f"{clock.name} reaches {clock.fmax_mhz:.1f} MHz, "
                f"below its target of {clock.target_mhz:g} MHz",
                signal=clock.name,
                measured=round(clock.fmax_mhz, 2),
                expected=clock.target_mhz,
            )
    for path in paths:
        if path.delay_ns > path.limit_ns:
            yield CROSSING.broken(
                f"the path from {path.source} to {path.target} takes {path.delay_ns:.2f} ns, "
                f"above its limit of {path.limit_ns:.2f} ns",
                signal=path.source,
                measured=round(path.delay_ns, 3),
                expected=round(path.limit_ns, 3),
            )


def _plain(clock: str) -> str:
    return _DECORATION.sub("", clock)


def _from_register(report: dict[str, Any], register: str, target: str) -> float | None:
    """The report has arrival times only, so the longest set-up time in it is added."""
    arrivals = [
        max(end["delay"])
        for net in report["detailed_net_timings"]
        if net["net"].endswith(register)
        for end in net["endpoints"]
        if _plain(end["event"]) == target
    ]
    steps = [step for path in report["critical_paths"] for step in path["path"]]
    setup_ns = max((step["delay"] for step in steps if step["type"] == "setup"), default=0)
    return max(arrivals) + setup_ns if arrivals else None
