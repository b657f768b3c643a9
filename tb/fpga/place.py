"""Synthesis, placement and routing of a core, for its area and its speed."""

import json
import math
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding
from frontporch.rtl.core import Core

from .families import Family, family_named
from .fixture import TOP, ddr_pin_count, fixture_clocks, fixture_files
from .targets import clock_ratio, usual_target_mhz
from .timing import ClockTiming, CrossingTiming, read_clocks, read_crossings, timing_findings
from .yosys import run_program, run_yosys

SEEDS = 5
"""The placements that are tried, at most. The first that meets every limit is kept."""

# nextpnr-ice40's router never ends if one net is both operands of a carry cell, as when a signal
# meets itself in a sum. Such a carry is that net.
_TWIN_CARRIES = """
module SB_CARRY(output CO, input I0, I1, CI);
  parameter _TECHMAP_CONNMAP_I0_ = 0, _TECHMAP_CONNMAP_I1_ = 0;
  wire _TECHMAP_FAIL_ = _TECHMAP_CONNMAP_I0_ != _TECHMAP_CONNMAP_I1_;
  assign CO = I0;
endmodule
"""


@dataclass(frozen=True, kw_only=True)
class Placement:
    """A core on a device. The area is the core's alone; `seed` is the one that nextpnr had."""

    device: str
    luts: int
    flip_flops: int
    clocks: tuple[ClockTiming, ...]
    crossings: tuple[CrossingTiming, ...]
    seed: int

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The limits that were missed. With none, timing is closed."""
        return tuple(timing_findings(self.clocks, self.crossings))


def place_and_route(core: Core, fpga: str, *, target_mhz: float | None = None) -> Placement:
    """Build `core` for the family `ice40` or `ecp5`, with a register at each of its ports.

    `target_mhz` is the rate of pixels or words, if not the core's usual target. Faster clocks
    follow from it.
    """
    family = family_named(fpga)
    if target_mhz is None:
        target_mhz = usual_target_mhz(core, fpga)
    if not 1 <= target_mhz < math.inf:
        raise InputError(f"target_mhz is {target_mhz!r}; use 1 MHz or more")
    tried = []
    with tempfile.TemporaryDirectory(prefix="frontporch-") as scratch:
        cells = _synthesize(core, family, Path(scratch))
        for seed in range(1, SEEDS + 1):
            report = _route(core, family, Path(scratch), target_mhz, seed)
            placement = Placement(
                device=family.device,
                luts=sum(cells[kind] * luts for kind, luts in family.luts.items()),
                flip_flops=sum(cells[k] for k in cells if k.startswith(family.flip_flop_prefix)),
                clocks=tuple(read_clocks(report, core, target_mhz)),
                crossings=tuple(read_crossings(report, core, target_mhz)),
                seed=seed,
            )
            if not placement.findings:
                return placement
            tried.append(placement)
    return max(tried, key=_worst_ratio)


def _worst_ratio(placement: Placement) -> float:
    clocks = [clock.fmax_mhz / clock.target_mhz for clock in placement.clocks]
    return min(clocks + [path.limit_ns / path.delay_ns for path in placement.crossings])


def _synthesize(core: Core, family: Family, folder: Path) -> Counter[str]:
    """Write design.json, and count the core's cells by kind."""
    files = fixture_files(core, family)
    commands = [
        *(f"read_{'rtlil' if name.endswith('.il') else 'verilog'} {name}" for name in files),
        f"setattr -mod -set keep_hierarchy 1 {core.name}",
        f"synth_{family.name} -top {TOP}",
        "techmap -map carries.v t:SB_CARRY",
        "opt_clean",
        "write_json design.json",
    ]
    files["carries.v"] = _TWIN_CARRIES
    run_yosys(commands, folder, doing=f"synthesizing {core.name} for {family.device}", files=files)
    modules = json.loads((folder / "design.json").read_bytes())["modules"]
    return Counter(cell["type"] for cell in modules[core.name]["cells"].values())


def _route(core: Core, family: Family, folder: Path, mhz: float, seed: int) -> dict[str, Any]:
    lines = [
        family.clock.format(port=clock, mhz=mhz * clock_ratio(core, clock))
        for clock in fixture_clocks(core)
    ]
    lines += [
        family.pin.format(port=f"pins[{n}]", pin=family.ddr_pins[n])
        for n in range(ddr_pin_count(core))
    ]
    kind = family.constraint_format
    (folder / f"design.{kind}").write_text("\n".join(lines) + "\n")
    arguments = [
        *family.device_options,
        *("--json", "design.json", f"--{kind}", f"design.{kind}", f"--{kind}-allow-unconstrained"),
        *("--freq", str(mhz), "--seed", str(seed), "--timing-allow-fail", "--quiet"),
        *("--report", "report.json", "--detailed-timing-report"),
    ]
    doing = f"placing {core.name} on {family.device}"
    run_program(f"nextpnr-{family.name}", arguments, folder, doing=doing)
    return json.loads((folder / "report.json").read_bytes())
