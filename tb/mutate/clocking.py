"""Holds a netlist with several clocks to their ratios, for the prover."""

import re

from frontporch.models.errors import InputError

from ..sim import Design
from ..sim.schedule import repeats, schedule


def on_schedule(blif: str, design: Design) -> str:
    """`blif` with a ring of latches that moves its clocks as the simulators do, a tick a step.

    Its other inputs stay free, but change only as often as their ports declare.
    """
    if not repeats(design):
        raise InputError(f"cannot prove {design.top}; give its clocks whole or half ratios")
    steps = schedule(design) * (2 if any(n % 1 for n in design.clocks.values()) else 1)
    levels = dict.fromkeys(design.clocks, 0)
    active: dict[str, list[int]] = {n: [] for n in (*levels, *(p.name for p in design.inputs))}
    ticks = 0
    for step in steps:
        for port, _ in step.drive:
            active[port.name].append(ticks)
        for clock, level in step.clocks.items():
            levels[clock] = 1 - levels[clock] if level is None else level
        for clock in filter(levels.get, levels):
            active[clock] += range(ticks, ticks + step.ticks)
        ticks += step.ticks

    lines = [f".latch tick:{(n - 1) % ticks} tick:{n} {int(n == 0)}" for n in range(ticks)]
    for name, when in active.items():
        net = name if name in levels else f"moves:{name}"
        lines += [f".names {' '.join(f'tick:{n}' for n in when)} {net}", f"{'0' * len(when)} 0"]
    head, inputs, body = re.split(r"(?m)^\.inputs(.*)$", blif, maxsplit=1)
    free = []
    for bit in inputs.split():
        name = bit.partition("[")[0]
        if name not in active:
            free.append(bit)
        elif name not in levels:
            free.append(f"new:{bit}")
            lines += [f".names moves:{name} new:{bit} old:{bit} {bit}", "11- 1", "0-1 1"]
            lines += [f".latch {bit} old:{bit} 0"]
    body = body.rstrip().removesuffix(".end") + "\n".join(lines)
    return f"{head}.inputs {' '.join(free)}{body}\n.end\n"
