"""All that a bench can do: get its settings, run a core against a model, and report."""

import re
import zlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from frontporch.models.block import Block, Column, Model
from frontporch.models.errors import one_of
from frontporch.models.finding import Finding
from frontporch.models.video import Mode, load_picture, make_card, parse_mode
from frontporch.rtl.catalog import read_parameters
from frontporch.rtl.core import Core

from ..compare.scoreboard import NOTHING_CHECKED, Locate, Scoreboard
from ..results.output import Output
from ..results.result import Run
from ..sim import Design, Simulation
from .bench import Bench, Cover, Settings

Progress = Callable[[str, int, int], None]
"""Told what is running, how many cycles are done, and how many there will be."""

Substitute = Callable[[Core, Design], Design]
"""Given a core and its design, returns the design to simulate, such as a broken one."""


class Rig:
    """One run of one bench. The bench sees no simulator, only these methods."""

    def __init__(
        self,
        name: str,
        bench: Bench,
        settings: Settings,
        *,
        output: Output | None = None,
        progress: Progress | None = None,
        substitute: Substitute | None = None,
    ) -> None:
        self._bench, self._settings = bench, settings
        self._progress, self._substitute = progress, substitute
        # A mistake is refused before any bench runs, even one with no use for the option.
        if settings.mode is not None:
            parse_mode(settings.mode)
        if settings.image is not None and not settings.image.is_file():
            load_picture(settings.image)
        options = ("mode", "image", "frames", "netlist")
        self._unused = {option for option in options if getattr(settings, option) is not None}
        defaults = dict(bench.parameters)
        self.parameters = defaults | read_parameters(name, defaults, dict(settings.parameters))
        self.short = settings.short
        """Whether to make a pass of a few seconds, on a tiny raster and few designs."""
        self.output = output or Output(None)
        self.run = Run(
            name=name,
            simulator=settings.sim,
            seed=settings.seed,
            coverage={cover.name: dict.fromkeys(cover.bins, 0) for cover in bench.covers},
            rerun=settings.command(name),
        )

    def execute(self) -> Run:
        """Run the bench."""
        self._bench.run(self)
        self.run.notes += [
            f"--{option} means nothing to this bench" for option in sorted(self._unused)
        ]
        if not self.run.cycles_checked and not self.run.findings:
            self.report([NOTHING_CHECKED.broken(f"{self.run.name}: no cycle was compared")])
        return self.run

    def mode(self, default: Mode | str) -> Mode:
        """The user's mode, or else `default`. It becomes the mode of the run."""
        self._unused.discard("mode")
        mode = parse_mode(default if self._settings.mode is None else self._settings.mode)
        self.run.mode, self.run.standard_timing = mode.name, mode.timing()
        return mode

    def frames(self, default: int = 1) -> int:
        """How many frames the user asked for, or else `default`."""
        self._unused.discard("frames")
        return self._settings.frames or default

    def picture(self, width: int, height: int) -> Column:
        """The user's picture at that size, or else the test card: height x width x 3."""
        self._unused.discard("image")
        if self._settings.image is None:
            return make_card(width, height)
        picture = load_picture(self._settings.image, width, height)
        if picture.note:
            self.run.notes.append(f"{self._settings.image.name} was {picture.note}")
        return picture.pixels

    def original_picture(self) -> Column | None:
        """The user's picture at its own size, if there is one, to choose a size for `picture`."""
        return None if self._settings.image is None else load_picture(self._settings.image).pixels

    def random(self, purpose: str) -> np.random.Generator:
        """Random numbers that depend on the seed and on `purpose`, and on nothing else."""
        return np.random.default_rng([self._settings.seed, zlib.crc32(purpose.encode())])

    def compare(
        self,
        core: Core,
        model: Model,
        stimulus: Iterable[Block],
        *,
        cycles: int,
        label: str | None = None,
        clock_hz: float = 25e6,
        locate: Locate | None = None,
        watch: Callable[[Block, Block], object] | None = None,
    ) -> None:
        """Drive `core` and `model` with `stimulus`, and compare every output on every cycle.

        `cycles` is the length of the stimulus, for the progress display. `label` tells this
        comparison from the bench's others. `watch` gets each block of inputs with its outputs.
        """
        label = label or core.name
        widths = {port.name: port.width for port in core.ports()}
        scoreboard = Scoreboard(label, locate=locate, widths=widths)
        driven = [port.name for port in core.ports() if port.is_input]
        self.progress(label, 0, cycles)
        with self.simulation(core, label=label, clock_hz=clock_hz) as simulation:
            for inputs, observed in simulation.stream(stimulus):
                scoreboard.expect(model.step(inputs), inputs.select(*driven) if driven else None)
                scoreboard.observe(observed)
                if watch:
                    watch(inputs, observed)
                self.progress(label, scoreboard.cycles_checked, cycles)
        self.close(scoreboard)

    def compare_block(
        self, core: Core, model: Model, stimulus: Block, *, label: str | None = None
    ) -> Block:
        """`compare` on one block, and return what the core gave."""
        seen: list[Block] = []
        self.compare(
            core,
            model,
            [stimulus],
            cycles=len(stimulus),
            label=label,
            watch=lambda _, outputs: seen.append(outputs),
        )
        return Block.join(seen)

    def close(self, scoreboard: Scoreboard) -> None:
        """Add a scoreboard's cycles and findings to the run."""
        self.run.cycles_checked += scoreboard.cycles_checked
        self.run.excerpt = self.run.excerpt or scoreboard.excerpt
        self.report(scoreboard.finish())

    def simulation(
        self, core: Core, *, label: str | None = None, clock_hz: float = 25e6
    ) -> Simulation:
        """`core` in the user's simulator, for a bench whose inputs depend on its outputs."""
        return Simulation(
            self.design(core, clock_hz),
            sim=self._settings.sim,
            transport=self._settings.transport,
            on_waves=self._wave_keeper(label or core.name),
        )

    def design(self, core: Core, clock_hz: float = 25e6) -> Design:
        """What is simulated for `core`."""
        design = Design.from_core(core, clock_hz=clock_hz or 25e6)
        if fpga := self._settings.netlist:
            from ..fpga import netlist  # Slow to import, and few runs need it.

            self.progress(f"synthesizing {core.name}", 0, 0)
            design = replace(design, texts={f"{core.name}.v": netlist.netlist_verilog(core, fpga)})
            if "netlist" in self._unused:
                self._unused.discard("netlist")
                self.run.notes.append(f"the cores ran as {fpga} netlists, without delays")
        return self._substitute(core, design) if self._substitute else design

    def progress(self, label: str, done: int, total: int) -> None:
        """Tell the user how far the work called `label` has come."""
        if self._progress:
            name = self.run.name
            self._progress(label if label.startswith(name) else f"{name}: {label}", done, total)

    def report(self, findings: Iterable[Finding]) -> None:
        """Add a checker's findings to the run."""
        self.run.findings.extend(findings)

    def cover(self, group: Cover, hits: str | Column) -> None:
        """Count one hit of the bin with that name, or a column of the bins' numbers."""
        counts = self.run.coverage[group.name]
        if isinstance(hits, str):
            counts[one_of(f"bin of {group.name}", hits, counts)] += 1
            return
        for number, name in enumerate(group.bins):
            counts[name] += int(np.count_nonzero(hits == number))

    def save_figure(self, name: str, caption: str, draw: Callable[[], bytes]) -> None:
        """Keep the PNG that `draw` returns. It is not called if the run has no folder."""
        if self.output.folder:
            written = self.output.write(f"{self.run.name}/{name}.png", draw())
            self.run.figures |= dict.fromkeys(written, caption)

    def _wave_keeper(self, label: str) -> Callable[[Path], None] | None:
        def keep(waves: Path) -> None:
            stem = re.sub(r"[^\w.]+", "-", label).strip("-")
            self.run.waves += self.output.move(f"{self.run.name}/{stem}{waves.suffix}", waves)

        return keep if self._settings.waves else None
