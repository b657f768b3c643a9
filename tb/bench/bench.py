"""What a bench is, what it is told, and how it is found by name."""

from __future__ import annotations

import pkgutil
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frontporch.models.errors import in_range, one_of

from ..sim.simulators import simulator_named

if TYPE_CHECKING:
    from .rig import Rig


@dataclass(frozen=True)
class Cover:
    """Cases that a regression must reach, and the datasheet table that lists them."""

    name: str
    bins: Sequence[str]
    source: str


@dataclass(frozen=True, kw_only=True)
class Bench:
    """A module in `frontporch.tb.benches` has one of these, as `BENCH`, and gives it its name.

    `run` does the work through a `Rig`. `parameters` are what `-p` may set, with their defaults.
    """

    summary: str
    run: Callable[[Rig], None]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    covers: Sequence[Cover] = ()


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the user chose for a run. None leaves the choice to the bench."""

    sim: str = "icarus"
    seed: int = 1
    mode: str | None = None
    image: Path | None = None
    frames: int | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    short: bool = False
    waves: bool = False
    transport: str | None = None
    netlist: str | None = None
    """The FPGA family whose synthesized netlists run in place of the cores' RTL."""

    def __post_init__(self) -> None:
        simulator_named(self.sim)
        in_range("seed", self.seed, 0, 2**63 - 1)
        if self.frames is not None:
            in_range("frames", self.frames, 1, 100_000)
        if self.netlist is not None:
            from ..fpga.families import family_named  # Slow to import, and few runs need it.

            family_named(self.netlist)

    def command(self, bench: str) -> str:
        """The command that runs `bench` again with these settings, and keeps its waves."""
        words = ["frontporch", "sim", bench]
        sim = None if self.sim == Settings.sim else self.sim
        for flag, value in (
            ("--sim", sim),
            ("--transport", self.transport),
            ("--netlist", self.netlist),
            ("--mode", self.mode),
            ("--image", self.image),
            ("--frames", self.frames),
            *(("-p", f"{name}={value}") for name, value in self.parameters.items()),
            ("--seed", self.seed),
        ):
            if value is not None:
                words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
        return shlex.join([*words, *["--short"] * self.short, "--waves"])


def bench_names() -> list[str]:
    """The names of all the benches, sorted."""
    modules = pkgutil.iter_modules([str(Path(__file__).parents[1] / "benches")])
    return sorted(module.name for module in modules)


def find_bench(name: str) -> Bench:
    """The bench of that name."""
    module = import_module(f"frontporch.tb.benches.{one_of('bench', name, bench_names())}")
    bench: Bench = module.BENCH
    return bench
