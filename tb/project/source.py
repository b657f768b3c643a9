"""A design in a simulator, as a source of pins."""

import contextlib
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, repeat
from pathlib import Path

from frontporch.models.block import BLOCK_CYCLES, Block
from frontporch.models.display.rules import UNKNOWN_PIN
from frontporch.models.errors import FrontporchError, one_of
from frontporch.models.finding import Finding
from frontporch.rtl.core import Port

from ..interfaces.activity import SETTLING_ROWS, rows_a_line, signs_of_life
from ..interfaces.capture import Capture, Deadline
from ..interfaces.expression import Signal, column_name
from ..interfaces.pins import Pins
from ..interfaces.rows import TICK, changes
from ..results.output import Output
from ..results.result import Run
from ..sim import tools
from ..sim.design import Design
from ..sim.process import ToolError
from ..sim.simulation import Simulation
from .cone import Cone
from .drive import Attempt, Driver, Inputs
from .files import Sources
from .flatten import TOP, flattened, wrapper
from .options import Options
from .parse import Parsed
from .survey import Survey

PATIENCE = {"icarus": 1 << 20, "verilator": 1 << 23}
"""The cycles to wait for a sync in a design that shows other signs of life."""

_TRIAL_CYCLES = {"icarus": 1 << 17, "verilator": 1 << 22}
"""The cycles to wait for the first sign of life. The vertical blanking of 1080p fits in both."""
_GLANCE_CYCLES = 1 << 13
_PROBE_CYCLES = 1 << 15
"""How far Icarus looks for X before Verilator takes over: past the blanking of 640x480."""
_SHORT_LINE = 256
"""With lines of no more cycles, Icarus is done before Verilator has compiled."""
_BEARABLE_LINE = 1100
"""With lines of no more cycles, as those of 800x600, a design that could send X stays on Icarus."""
_HANG_S = 20


class DesignSource:
    """Reads the sources. `open` starts the simulator, and may be called again with other pins."""

    def __init__(
        self, sources: Sources, options: Options, run: Run, output: Output, deadline: Deadline
    ) -> None:
        self._options, self._run, self._output, self._deadline = options, run, output, deadline
        own = "__ICARUS__" if options.sim == "icarus" else "VERILATOR"
        defines = {own: "1"} | sources.defines | {n: str(v) for n, v in options.defines.items()}
        includes = [*map(Path, options.includes), *sources.includes]
        sources = replace(sources, includes=includes, defines=defines)
        self._parsed = parsed = Parsed(sources, options.top, options.parameters)
        self._survey = Survey(parsed)
        beside = [Path(name).parent for name in sources.texts]
        self._folder = self._survey.data_folder([Path(), *beside, *includes])
        self.outputs = [port for port in parsed.ports if not port.is_input]
        mode = options.expected_mode()
        self._enough_cycles = _GLANCE_CYCLES + 40 * mode.frame_cycles if mode else 1 << 62
        self._seen: list[Block] = []
        """The pins since the last reset, as far as they were needed to see the design run."""
        run.notes.append(f"top {parsed.name}")

    def find(self, name: str) -> Signal:
        """The port of that name."""
        ports = {port.name: port for port in self._parsed.ports}
        return ports[one_of("port", name, ports)]

    @contextlib.contextmanager
    def open(self, pins: Pins) -> Iterator[Capture]:
        """`pins` from the end of the reset, for as long as they are read."""
        self.pins, self._cone = pins, Cone(self._parsed, pins.signals)
        self._inputs = Inputs(
            self._parsed.ports, self._survey, self._cone, self._options, link=pins.is_link
        )
        self._every_edge = (
            len(self._inputs.clocks) > 1
            or pins.needs_every_edge
            or bool(pins.signals & set(self._inputs.clocks))
        )
        with contextlib.ExitStack() as stack:
            sim, why = self._options.sim, "as stated"
            if sim:
                alive = self._start(stack, sim, _TRIAL_CYCLES[sim])
            else:
                alive, why = self._start_soonest(stack)
            clocks = self._inputs.clocks
            patience = min(PATIENCE[self._sim], self._enough_cycles)
            yield Capture(
                blocks=chain(self._seen, self._rest() if alive else ()),
                clocks={f"clock {n}": hz for n, hz in clocks.items()} if self._every_edge else None,
                ticks_per_s=self._driver.ticks_per_s,
                timeout_rows=patience,
                notes=[*self._inputs.describe(self._attempt), f"{self._sim}, {why}"],
                findings=list(self._undriven()),
            )

    def _start_soonest(self, stack: contextlib.ExitStack) -> tuple[bool, str]:
        """Begin under Icarus, which starts at once and shows X. Move on if the raster is large."""

        def icarus(why: str) -> tuple[bool, str]:
            return self._start(stack, "icarus", _TRIAL_CYCLES["icarus"]), why

        try:
            tools.verilator(), tools.compiler()
        except FrontporchError:
            return icarus("since Verilator is not installed")
        try:
            alive = self._start(stack, "icarus", _GLANCE_CYCLES)
            if alive and self._lines_within(_SHORT_LINE):
                return alive, "the quicker for so small a raster"
            while self._rows() < _PROBE_CYCLES:
                self._seen.append(self._step(_GLANCE_CYCLES))
            if self._shows_unknown():
                return alive or self._search(_TRIAL_CYCLES["icarus"]), "which shows X and Z"
            why = "the quicker for this design"
            if place := self._cone.unknown_at():
                if alive and self._lines_within(_BEARABLE_LINE):
                    return alive, f"which shows X, since {place} could make one"
                why += f"; it has no X, so pass --sim icarus to see if {place} makes one"
        except FrontporchError as error:
            why = "since Icarus cannot run this design"
            if not isinstance(error, ToolError) and shutil.which("iverilog"):
                raise
        try:
            return self._start(stack, "verilator", _TRIAL_CYCLES["verilator"]), why
        except ToolError as error:
            if "Icarus" in why or not str(error).startswith("compiling"):
                raise
        return icarus("since Verilator cannot compile this design")

    def _start(self, stack: contextlib.ExitStack, sim: str, cycles: int) -> bool:
        stack.close()
        self._sim = self._run.simulator = sim
        self._deadline.report(f"building {self._parsed.name} with {sim}")
        hang_s = min(_HANG_S, self._options.timeout_s or _HANG_S)
        with self._in_users_terms():
            self._simulation = stack.enter_context(
                Simulation(self._design(), sim=sim, timeout_s=hang_s)
            )
        self._driver = Driver(self._inputs, every_edge=self._every_edge)
        return self._search(cycles)

    def _design(self) -> Design:
        parsed, clocks = self._parsed, self._inputs.clocks
        wanted = [port for port in parsed.ports if port.is_input or port.name in self.pins.signals]
        if all(port.is_input for port in wanted):
            wanted = parsed.ports
        self._nets: dict[str, str] = {}
        ports = []
        for port in wanted:
            for column, width in port.columns().items():
                self._nets[column] = net = f"n{len(self._nets)}"
                if self._every_edge or port.name not in clocks:
                    ports.append(Port(net, width, port.is_input))
        text = flattened(parsed, self._survey, four_state=self._sim == "icarus")
        return Design(
            top=TOP,
            texts={"design.sv": text, f"{TOP}.sv": wrapper(parsed, self._nets)},
            ports=ports,
            clocks={} if self._every_edge else {self._nets[column_name(n)]: 1 for n in clocks},
            folder=self._folder,
        )

    @contextlib.contextmanager
    def _in_users_terms(self) -> Iterator[None]:
        try:
            yield
        except ToolError as error:
            text = re.sub(r"\bfrontporch_[a-z]+\b(?![.])", self._parsed.name, str(error), count=1)
            text = "\n".join(line for line, _ in groupby(text.splitlines()))
            if "converge" in text:
                text = (
                    f"{self._parsed.name} never settles under {self._sim}: it has a "
                    "combinational loop; put a register in it"
                )
            raise ToolError(text, error.output) from None

    def _search(self, cycles: int) -> bool:
        """Find the levels of the inputs at which the design runs, and leave it running."""
        cycles, inputs = min(cycles, self._enough_cycles), self._inputs
        polarities = [inputs.likeliest, *inputs.other_polarities()]
        trials = [(attempt, _GLANCE_CYCLES) for attempt in polarities if len(polarities) > 1]
        trials += [
            (attempt, cycles) for attempt in polarities if cycles > _GLANCE_CYCLES or not trials
        ]
        trials += [(attempt, max(cycles // 8, _GLANCE_CYCLES)) for attempt in inputs.other_levels()]
        likeliest: list[Block] = []
        for attempt, limit in trials:
            if self._runs(attempt, limit):
                return True
            if attempt is inputs.likeliest:
                likeliest = self._seen
        self._attempt, self._seen = inputs.likeliest, likeliest
        # Some pin moves, though none that makes lines: it is worth waiting for the rest.
        moving = [role for role in self.pins.roles if role not in ("pixel_clock", "enable")]
        seen = Block.join(likeliest[-2:])
        if cycles > _GLANCE_CYCLES and "hsync" in self.pins:
            if any(len(changes(seen[role])) > 1 for role in moving):
                self._runs(inputs.likeliest, 1)
                return True
        self._seen = [likeliest[0].cut(SETTLING_ROWS), *likeliest[1:]]
        return False

    def _runs(self, attempt: Attempt, limit: int) -> bool:
        self._attempt, self._seen = attempt, []
        with self._in_users_terms():
            self._simulation.step(self._named(self._driver.reset(attempt)))
        done = edges = 0
        while done < limit and edges < 4:
            self._deadline.report(f"starting {self._parsed.name}")
            cycles = min(max(done, 2048), BLOCK_CYCLES)
            self._seen.append(self._step(cycles))
            done += cycles
            edges += signs_of_life(self._seen[-1], every_edge=self._every_edge)
        return edges >= 4

    def _rows(self) -> int:
        return sum(map(len, self._seen))

    def _lines_within(self, cycles: int) -> bool:
        return rows_a_line(Block.join(self._seen)) <= cycles * (1 + self._every_edge)

    def _shows_unknown(self) -> bool:
        """Whether a pin is X late in the probe, and not merely where it is blanked."""
        last = self._seen[-1]
        shown = next((last[pin] != 0 for pin in ("de", "blank_n") if pin in last), True)
        return any(
            ((mask != 0) & (shown if role in ("r", "g", "b") else True)).any()
            for role, mask in last.unknown.items()
        )

    def _named(self, inputs: Block) -> Block:
        return Block(
            {self._nets[n]: c for n, c in inputs.columns.items() if n != TICK}
            | {TICK: inputs[TICK]}
        )

    def _step(self, cycles: int) -> Block:
        inputs = self._named(self._driver.run(self._attempt, cycles))
        with self._in_users_terms():
            return self._read(inputs, self._simulation.step(inputs))

    def _rest(self) -> Iterator[Block]:
        # Blocks grow, so that a small raster is not run for long after it has been seen.
        longest = {"icarus": 4096, "verilator": BLOCK_CYCLES // 2}[self._sim]
        lengths = chain((1024, 1024, 2048, 2048, 4096), repeat(longest))
        endless = (self._named(self._driver.run(self._attempt, cycles)) for cycles in lengths)
        with self._in_users_terms():
            for inputs, outputs in self._simulation.stream(endless):
                yield self._read(inputs, outputs)

    def _read(self, inputs: Block, outputs: Block) -> Block:
        nets = inputs | outputs
        columns = nets.select(**{name: net for name, net in self._nets.items() if net in nets})
        clocks: Sequence[str] = list(self._inputs.clocks) if self._every_edge else ()
        extra = {f"clock {name}": columns[column_name(name)] for name in clocks}
        return self.pins.read(columns) | extra | {TICK: inputs[TICK]}

    def _undriven(self) -> Iterator[Finding]:
        """Verilator would show such a pin as 0, and Icarus cannot say why it is unknown."""
        for role, pin in self.pins.roles.items():
            for name in sorted(pin.signals - set(self._inputs.ports)):
                if not self._survey.is_driven(name):
                    yield (
                        UNKNOWN_PIN.broken(
                            f"{role} is X or Z for ever: nothing drives the output {name}",
                            signal=role,
                            measured="X",
                            expected="0 or 1",
                            cause="its assignment is missing, or has another spelling of the name",
                        )
                    )
