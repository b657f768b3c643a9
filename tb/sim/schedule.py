"""What happens within one cycle. Both transports follow this, so they have one sampling rule.

A cycle is cut into equal steps. Inputs change on even steps. On the odd step that follows, the
outputs are sampled and then the clocks change, so a sample is what that edge's flip-flops see.
"""

import math
from dataclasses import dataclass, field

from frontporch.rtl.core import Port

from .design import Design

Slot = tuple[Port, int]


@dataclass
class Step:
    """One instant: sample, then move the clocks, then drive, then let `ticks` of time pass.

    A clock goes to level 0 or 1, or toggles (None) if its period does not divide the cycle.
    """

    sample: list[Slot] = field(default_factory=list)
    clocks: dict[str, int | None] = field(default_factory=dict)
    drive: list[Slot] = field(default_factory=list)
    ticks: int = 1


def schedule(design: Design) -> list[Step]:
    """The steps of one cycle in which something happens."""
    rates = [port.per_cycle for port in design.ports]
    rates += [int(n if n % 1 == 0 else 2 * n) for n in design.clocks.values()]
    steps = [Step() for _ in range(2 * math.lcm(*rates))]
    for port in sorted(design.ports, key=lambda port: port.per_cycle):
        for slot in range(port.per_cycle):
            first = slot * len(steps) // port.per_cycle
            (steps[first].drive if port.is_input else steps[first + 1].sample).append((port, slot))
    for clock, periods in design.clocks.items():
        edges = int(2 * periods)
        for edge in range(edges):
            step = steps[(1 + edge * len(steps) // edges) % len(steps)]
            step.clocks[clock] = None if edges % 2 else 1 - edge % 2
    busy = steps[:1]
    for step in steps[1:]:
        if step.sample or step.clocks or step.drive:
            busy.append(step)
        else:
            busy[-1].ticks += 1
    return busy


def tick_ps(design: Design) -> int:
    """The length of one tick. Every clock is made of whole ticks, so none drifts from another."""
    return max(1, round(1e12 / design.clock_hz / sum(step.ticks for step in schedule(design))))


def instance(design: Design, nets: dict[str, str]) -> str:
    """Verilog that instantiates the design as `dut`, with each port on its net in `nets`."""
    parameters = ", ".join(f".\\{name} ({value})" for name, value in design.parameters.items())
    connections = ",\n".join(f"    .\\{port} ({net})" for port, net in nets.items())
    return f"  \\{design.top} {f'#({parameters}) ' if parameters else ''}dut (\n{connections});"
