"""One run of a user's design, from power-on, with its inputs at one set of levels."""

import contextlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, groupby

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column, column_type
from frontporch.models.errors import InputError
from frontporch.rtl.core import Port

from ..interfaces.activity import signs_of_life
from ..interfaces.capture import Capture, Deadline
from ..interfaces.expression import WORD, Signal, column_name
from ..interfaces.pins import Pins
from ..interfaces.rows import TICK
from ..results.output import Output
from ..sim.clocks import Timeline
from ..sim.design import Design
from ..sim.process import ToolError
from ..sim.simulation import Simulation
from ..sim.simulator import Simulator
from .boxes import left_out, refuse_those_needed
from .cells.remarks import remarks
from .cone import Cone
from .console import MAX_MESSAGES, ROW_NS, Console
from .flatten import flattened
from .inputs import Attempt, Inputs
from .options import Options
from .sandbox import Sandbox
from .survey import Survey
from .tasks import PACKAGE, Tasks
from .wrapper import TOP, wrapper

_POWER_ON_CYCLES = 2
"""Before the reset, so that an asynchronous one has an edge."""
_RESET_CYCLES = 64
"""Of the slowest clock: enough for a reset to act behind a divider."""
_FIRST_BLOCK_CYCLES = 2048
_SIGNS_OF_LIFE = 4
"""The edges of two lines."""
_MOST_REPEATED = 32
"""The blocks of clock edges that are worked out once and played again, if the edges repeat."""
_HANG_S = 20


@dataclass(frozen=True)
class Build:
    """The design as it was written out for one simulator."""

    simulator: Simulator
    design: Design
    tasks: Tasks


class Hookup:
    """A design with its inputs and `pins` wired up. A cycle is one of its fastest clock.

    With `every_edge` the clocks are columns, and there is a row for each instant at which any
    input changes. Otherwise the simulator makes the only clock, and a row is a cycle.
    """

    def __init__(self, survey: Survey, options: Options, pins: Pins) -> None:
        self.survey, self.options, self.pins = survey, options, pins
        self.parsed = parsed = survey.parsed
        self.cone = cone = Cone(parsed, survey.wiring, pins.signals)
        self.notes = list(left_out(survey.boxes, cone))
        stated, clocks = {*options.clocks, *options.resets, *options.inputs}, survey.clock_inputs()
        if pins.interface:
            self.notes += dict.fromkeys(remarks(parsed, survey.wiring, cone))
        else:  # While every output is watched, only a clock is sure to matter.
            stated |= {s.name for box in survey.boxes for s in box.outputs} - set(clocks)
        refuse_those_needed(survey.boxes, cone, stated, clocks)
        self.inputs = Inputs(survey, cone, options, link=pins.bit_clock_ratio)
        self.clocking = clocking = self.inputs.clocking
        rates = clocking.rates
        shows_a_clock = bool(pins.signals & set(rates))
        self.every_edge = len(rates) > 1 or pins.needs_every_edge or shows_a_clock
        fastest = max(rates.values())
        self.timeline = Timeline(clocking.waves())
        self.reset_cycles = _RESET_CYCLES * math.ceil(fastest / min(rates.values()))
        cycles_per_s = float(fastest) if clocking.are_known else 0
        self.ticks_per_s = cycles_per_s * (self.timeline.ticks_a_cycle if self.every_edge else 1)
        wanted = [port for port in parsed.ports if port.is_input or port.name in pins.signals]
        made = [Signal(name, is_input=True) for name in rates if name not in clocking.ports]
        self._inner = [*self.inputs.inner, *made]
        self.nets: dict[str, str] = {}
        """The simulator's name for each column."""
        self._ports = []
        for port in (*(parsed.ports if all(p.is_input for p in wanted) else wanted), *self._inner):
            for column, width in port.columns().items():
                self.nets[column] = net = f"n{len(self.nets)}"
                if self.every_edge or port.name not in rates:
                    self._ports.append(Port(net, width, port.is_input))

    def build(self, simulator: Simulator) -> Build:
        """The text for one simulator."""
        parsed, has_x = self.parsed, simulator.has_x
        tasks, forced = Tasks(parsed, self.survey, simulator), self._forced()
        texts = {
            "frontporch_files.sv": PACKAGE,
            "design.sv": flattened(self.survey, tasks, forced, four_state=has_x),
            f"{TOP}.sv": wrapper(parsed, self.nets, self._inner, forced, four_state=has_x),
        }
        made = () if self.every_edge else self.clocking.rates
        clocks = {self.nets[column_name(name)]: 1 for name in made}
        design = Design(
            top=TOP, texts=texts, ports=self._ports, clocks=clocks, clock_hz=1e9 / ROW_NS
        )
        return Build(simulator, design, tasks)

    def _forced(self) -> dict[str, list[str | None]]:
        """The signals inside the design that are driven from outside: the columns, lowest first."""
        forced: dict[str, list[str | None]] = {
            self.parsed.path(signal.name): [*signal.columns()] for signal in self.inputs.inner
        }
        for maker in self.clocking.makers:
            names = self.clocking.outputs(maker)
            columns = {index: column_name(name) for index, name in names.items()}
            slowest = min(names, key=lambda index: self.clocking.rates[names[index]])
            forced[f"{maker.path}.made"] = [columns.get(index) for index in range(maker.count)]
            forced[f"{maker.path}.slowest"] = [columns[slowest]]
        return forced


class Trial:
    """A simulation that has been through its reset. It lasts until `stack` is closed."""

    def __init__(
        self, hookup: Hookup, build: Build, attempt: Attempt, stack: contextlib.ExitStack
    ) -> None:
        self._hookup, self.build, self.attempt = hookup, build, attempt
        self.simulator = build.simulator
        self.seen: list[Block] = []
        """The pins since the reset, as far as they were needed to see the design run."""
        self._cycle = self._signs = 0
        self._sandbox = Sandbox(hookup.parsed.finder, hookup.survey, stack)
        start = [self._inputs(_POWER_ON_CYCLES)]
        if attempt.resets:
            start.append(self._inputs(hookup.reset_cycles, in_reset=True))
        self._released, rows = self._cycle, Block.join(start)
        self._console = Console(
            build.tasks.sites,
            self.simulator,
            self._sandbox,
            len(rows),
            has_reset=bool(attempt.resets),
        )
        self._running = stack.enter_context(contextlib.ExitStack())
        self._simulation = Simulation(
            replace(build.design, folder=self._sandbox.folder),
            sim=self.simulator.name,
            timeout_s=min(_HANG_S, hookup.options.timeout_s or _HANG_S),
            on_output=self._console.feed,
        )
        with self._in_users_terms():
            self._running.enter_context(self._simulation).step(rows)
        self._read(rows)

    def runs(self, cycles: int, deadline: Deadline) -> bool:
        """Go on until the pins show life, or until `cycles` after the reset. True if they do."""
        while (done := self._cycle - self._released) < cycles and self._signs < _SIGNS_OF_LIFE:
            deadline.report(f"starting {self._hookup.parsed.name}")
            self.advance(min(max(done, _FIRST_BLOCK_CYCLES), BLOCK_CYCLES))
        return self._signs >= _SIGNS_OF_LIFE

    def advance(self, cycles: int) -> None:
        """Add the next cycles to `seen`."""
        inputs = self._inputs(cycles)
        with self._in_users_terms():
            self.seen.append(self._pins(inputs, self._simulation.step(inputs)))
        self._signs += signs_of_life(self.seen[-1], every_edge=self._hookup.every_edge)

    def blocks(self, *, without_end: bool) -> Iterator[Block]:
        """The pins since the reset: those in `seen`, and then more if asked."""
        return map(self._read, chain(self.seen, self._rest() if without_end else ()))

    def finish(self, capture: Capture, output: Output, folder: str) -> None:
        """Stop, keep the design's files under `folder`, and add to `capture` what was said."""
        self._running.close()
        self._sandbox.keep(output, f"{folder}/written")
        tasks, name = self.build.tasks, self.simulator.name
        warnings = dict(self.simulator.build_warnings(self._simulation.build_log))
        kinds = (
            [f"{place}: {name} warns: {words}" for place, words in warnings.items()],
            [f"{place}: {name} cannot check this assertion" for place in tasks.unchecked],
            tasks.notes,
            list(self._hookup.parsed.finder.notes.values()),
            list(self._sandbox.notes),
        )
        for notes in kinds:
            capture.notes += notes[:MAX_MESSAGES]
            if len(notes) > MAX_MESSAGES:
                capture.notes.append(f"and {len(notes) - MAX_MESSAGES} more like that")
        capture.notes += self._console.keep(output, f"{folder}/display.log")
        capture.findings += self._console.findings(with_cycle=not self._hookup.every_edge)
        capture.findings += list(self._sandbox.findings)[:MAX_MESSAGES]

    def _read(self, block: Block) -> Block:
        self._console.read(len(block))
        self._refuse_an_end()
        return block

    def _refuse_an_end(self, *, ahead: bool = False) -> None:
        if site := self._console.ended_at(ahead=ahead):
            raise InputError(
                f"{self._hookup.parsed.name} under {self.simulator.name} ended early: {site} "
                f"has a Verilog {site.task}; remove it, since a check decides when to stop\n"
                f"{self._simulation.tail()}".strip()
            ) from None

    def _rest(self) -> Iterator[Block]:
        with self._in_users_terms():
            for inputs, outputs in self._simulation.stream(self._endless()):
                yield self._pins(inputs, outputs)

    def _endless(self) -> Iterator[Block]:
        """Blocks grow, so that a small raster is not run long after it was seen."""
        timeline, every_edge = self._hookup.timeline, self._hookup.every_edge
        most = int(BLOCK_CYCLES / timeline.edges_a_cycle) if every_edge else BLOCK_CYCLES
        while self._cycle < 4 * most or timeline.repeats_after > _MOST_REPEATED * most:
            yield self._inputs(min(self._cycle // 4 + 1, most), steady=True)
        cycles = max(most // timeline.repeats_after, 1) * timeline.repeats_after
        block = self._inputs(cycles, steady=True)
        for repeat in count():
            later = repeat * cycles * (timeline.ticks_a_cycle if every_edge else 1)
            for piece in block.split():
                yield piece | {TICK: piece[TICK] + later}

    def _inputs(self, cycles: int, *, in_reset: bool = False, steady: bool = False) -> Block:
        """The next cycles of every input, by the simulator's names, and `TICK`.

        Unless the levels are `steady`, they get a row of their own, between two edges.
        """
        hookup, inputs = self._hookup, self._hookup.inputs
        start, self._cycle = self._cycle, self._cycle + cycles
        columns: dict[str, Column] = {}
        if hookup.every_edge:
            between_edges = np.array(
                [] if steady else [start * hookup.timeline.ticks_a_cycle - 1], np.int64
            )
            ticks, clocks = hookup.timeline.instants(start, self._cycle, between_edges)
            columns = {column_name(name): levels for name, levels in clocks.items()}
        else:
            ticks = np.arange(start, self._cycle)
        resets = self.attempt.resets.items()
        levels = {name: inputs.ones(name) if on == in_reset else 0 for name, on in resets}
        for name, value in {**self.attempt.held, **levels}.items():
            for word, (column, width) in enumerate(inputs.ports[name].columns().items()):
                level = value >> WORD * word & (1 << width) - 1
                columns[column] = np.full(len(ticks), level, column_type(width))
        return Block({hookup.nets[name]: c for name, c in columns.items()} | {TICK: ticks})

    def _pins(self, inputs: Block, outputs: Block) -> Block:
        hookup, nets = self._hookup, inputs | outputs
        columns = nets.select(**{name: net for name, net in hookup.nets.items() if net in nets})
        clocks = hookup.clocking.rates if hookup.every_edge else ()
        extra = {f"clock {name}": columns[column_name(name)] for name in clocks}
        return hookup.pins.read(columns) | extra | {TICK: inputs[TICK]}

    @contextlib.contextmanager
    def _in_users_terms(self) -> Iterator[None]:
        top = self._hookup.parsed.name
        try:
            yield
        except ToolError as error:
            self._refuse_an_end(ahead=True)
            text = re.sub(r"\bfrontporch_[a-z]+\b(?![.])", lambda _: top, str(error), count=1)
            text = "\n".join(line for line, _ in groupby(text.splitlines()))
            if self.simulator.never_settles(error.output):
                text = (
                    f"{top} never settles under {self.simulator.name}: it has a "
                    "combinational loop; put a register in it"
                )
            raise type(error)(text, error.output) from None
