"""How long the paths between a link end's clocks may be: as data, and as SDC."""

import math
from dataclasses import dataclass

from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.errors import InputError

from ..core import Core
from .end import LinkEnd

CLOCK_RATIOS = {"clk": 1, "word_clk": 1, "bit_clk": SLOTS, "ddr_clk": SLOTS / 2}
"""The periods of each clock in one word."""

WORD_BIT_TIMES = 3
"""The time that a word has to go from one clock to another, in every stage."""


@dataclass(frozen=True)
class Crossing:
    """The paths from the clock `source` to the clock `target`, or just those from `register`."""

    source: str
    target: str
    bit_times: int
    register: str | None = None

    def sdc(self) -> str:
        """The command that bounds them."""
        start = f"get_clocks {self.source}"
        if self.register:
            start = f"get_cells -hierarchical *{self.register}*"
        limit = "$bit_ns" if self.bit_times == 1 else f"[expr {{{self.bit_times} * $bit_ns}}]"
        return f"set_max_delay -from [{start}] -to [get_clocks {self.target}] {limit}"


_CROSSINGS = {
    ("channel_link_tx", "7x"): (
        Crossing("clk", "bit_clk", WORD_BIT_TIMES),
        Crossing("clk", "bit_clk", 1, "word_phase"),
    ),
    ("channel_link_tx", "ddr"): (
        Crossing("clk", "ddr_clk", WORD_BIT_TIMES),
        Crossing("clk", "ddr_clk", 1, "word_phase"),
    ),
    ("channel_link_rx", "7x"): (
        Crossing("bit_clk", "word_clk", WORD_BIT_TIMES),
        Crossing("word_clk", "bit_clk", WORD_BIT_TIMES),
    ),
    ("channel_link_rx", "ddr"): (
        Crossing("ddr_clk", "clk", WORD_BIT_TIMES),
        Crossing("clk", "ddr_clk", 1, "word_phase"),
    ),
}

# A frame stays for four bit clocks after the edge that takes it, so it cannot miss its hold time.
_DIVIDED_CLOCK = (
    "create_generated_clock -name word_clk -source [get_ports bit_clk] -edges {1 9 15} \\",
    "    [get_nets word_clk]",
    "set_false_path -hold -from [get_clocks bit_clk] -to [get_clocks word_clk]",
)


def crossings(core: LinkEnd) -> tuple[Crossing, ...]:
    """The limits on every path of `core` that goes from one clock to another."""
    return _CROSSINGS.get((core.name, core.stage), ())


def link_constraints(core: Core, *, word_mhz: float = 40) -> str:
    """SDC for a transmitter or a receiver that runs at `word_mhz`, as the top module."""
    if not isinstance(core, LinkEnd):
        raise InputError(f"{core.name} is no end of a link; use channel_link_tx or channel_link_rx")
    if not 0 < word_mhz < math.inf:
        raise InputError(f"word_mhz is {word_mhz!r}; use a frequency above 0, such as 40")
    lines = [f"set bit_ns {1000 / word_mhz / SLOTS:.3f}"]
    for clock in core.clock_ports():
        period = f"[expr {{{SLOTS / CLOCK_RATIOS[clock]:g} * $bit_ns}}]"
        lines.append(f"create_clock -name {clock} -period {period} [get_ports {clock}]")
    if any(crossing.source == "word_clk" for crossing in crossings(core)):
        lines += _DIVIDED_CLOCK
    lines += [crossing.sdc() for crossing in crossings(core)]
    return "".join(f"{line}\n" for line in lines)
