"""What the benches feed each core, and what they expect of it."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from frontporch.models.block import Block, Model
from frontporch.models.errors import FrontporchError
from frontporch.rtl.core import Core

from ..bench.bench import Bench, Settings
from ..bench.rig import Rig
from ..sim.cache import cached

Comparison = list[tuple[Block, Block]]
"""The inputs and the expected outputs of one `rig.compare`, from power-on, block by block."""


@dataclass
class Subject:
    """A core with one set of parameters, and every comparison that a bench makes of it."""

    core: Core
    comparisons: list[Comparison] = field(default_factory=list)


class Recorder:
    """Keeps the comparisons of the cores `names`, for the netlists that are to be mutated.

    A core has a netlist for each arrangement of clocks that its parameters can give it. That has
    the default parameters if a bench uses them, and otherwise the first that a bench does use.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._subjects: dict[tuple[str, ...], Subject] = {}

    def subjects(self, name: str) -> list[Subject]:
        """The netlists of the core `name`: none if no bench compares it."""
        return [subject for key, subject in self._subjects.items() if key[0] == name]

    def run(self, name: str, bench: Bench, seed: int) -> set[str]:
        """Run `bench` in full, and return the names of all the cores that it compared."""
        soak = {"soak": True} if "soak" in bench.parameters else {}
        rig = _RecordingRig(
            name, bench, Settings(sim="verilator", seed=seed, parameters=soak), self
        )
        if errors := [found for found in rig.execute().findings if found.severity == "error"]:
            raise FrontporchError(f"bench {name} fails with no fault put in: {errors[0].message}")
        return rig.compared

    def run_if_needed(self, name: str, bench: Bench, seed: int, sources: bytes) -> None:
        """Run a built-in bench, unless it is known to compare none of our cores."""
        ran = []

        def build(folder: Path) -> None:
            (folder / "cores.txt").write_text(" ".join(self.run(name, bench, seed)))
            ran.append(name)

        own = Path(inspect.getfile(import_module(f"frontporch.tb.benches.{name}")))
        cores = cached("cores.txt", [name, sources, own.read_bytes()], build).read_text().split()
        if not ran and set(cores) & set(self._names):
            self.run(name, bench, seed)

    def comparison(self, core: Core) -> Comparison | None:
        """A new list for a comparison of `core`, or None if it is not to be kept."""
        if core.name not in self._names:
            return None
        key = (core.name, *core.domains)
        if key not in self._subjects or (
            not changed_parameters(core) and changed_parameters(self._subjects[key].core)
        ):
            self._subjects[key] = Subject(core)
        subject = self._subjects[key]
        if core.parameters != subject.core.parameters:
            return None
        subject.comparisons.append([])
        return subject.comparisons[-1]


def changed_parameters(core: Core) -> dict[str, Any]:
    """The parameters of `core` that are not at their defaults. A mode is given by its name."""
    given = {name: getattr(value, "name", value) for name, value in core.parameters.items()}
    return {name: value for name, value in given.items() if value != core.defaults()[name]}


def shared_sources() -> bytes:
    """All of our code that a bench may rest on, other than the benches themselves."""
    from frontporch import models, rtl, tb

    files = [f for package in (models, rtl, tb) for f in Path(package.__path__[0]).rglob("*.py")]
    return b"".join(f.read_bytes() for f in sorted(files) if f.parent.name != "benches")


class _RecordingRig(Rig):
    """Simulates no comparison: in a run that passes, the core's outputs are the model's."""

    def __init__(self, name: str, bench: Bench, settings: Settings, recorder: Recorder) -> None:
        super().__init__(name, bench, settings)
        self._recorder = recorder
        self.compared: set[str] = set()

    def compare(
        self,
        core: Core,
        model: Model,
        stimulus: Iterable[Block],
        *,
        watch: Callable[[Block, Block], object] | None = None,
        **_: Any,
    ) -> None:
        self.compared.add(core.name)
        kept = self._recorder.comparison(core)
        driven = [port.name for port in core.ports() if port.is_input]
        for inputs in (piece for block in stimulus for piece in block.split()):
            expected = model.step(inputs)
            self.run.cycles_checked += len(inputs)
            if kept is not None:
                kept.append((inputs.select(*driven), expected))
            if watch:
                watch(inputs, expected)
