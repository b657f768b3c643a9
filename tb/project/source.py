"""A design in a simulator, as a source of pins."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from frontporch.models.display.rules import UNKNOWN_PIN
from frontporch.models.errors import one_of
from frontporch.models.finding import Finding

from ..interfaces.behaviour import concatenation
from ..interfaces.capture import Capture, Deadline
from ..interfaces.expression import Signal
from ..interfaces.names import guess_role
from ..interfaces.pins import Pins
from ..interfaces.rows import COLOURS
from ..interfaces.tmds_lanes import NEGATIVE_ROLES
from ..results.output import Output
from ..results.result import Run
from .files import Sources
from .options import Options
from .parse import Parsed
from .startup import Startup
from .survey import Survey
from .trial import Hookup
from .wiring import Net


class DesignSource:
    """Reads the sources. `open` starts the simulator, and may be called again with other pins."""

    def __init__(
        self, sources: Sources, options: Options, run: Run, output: Output, deadline: Deadline
    ) -> None:
        self._options, self._run, self._output, self._deadline = options, run, output, deadline
        defines = {} if sources.is_project else {options.simulator_macro(): "1"}
        defines |= sources.defines | {n: str(v) for n, v in options.defines.items()}
        includes = [*map(Path, options.includes), *sources.includes]
        sources = replace(sources, includes=includes, defines=defines)
        top, parameters = options.top, options.parameters
        if sources.vhdl:
            from .vhdl.convert import as_verilog  # Only here, for a quick start.

            sources, top, parameters = as_verilog(sources, top, parameters)
        self._parsed = parsed = Parsed(sources, top, parameters)
        self._findings = sources.findings
        self._survey = Survey(parsed)
        self.outputs = [port for port in parsed.ports if not port.is_input]
        run.notes.append(f"top {parsed.name}")

    def find(self, name: str) -> Signal:
        """The port of that name."""
        ports = {port.name: port for port in self._parsed.ports}
        return ports[one_of("port", name, ports)]

    def colours_inside(self) -> dict[str, str]:
        """The outputs that are plain wires from signals with the names of colours, by those."""
        found: dict[str, dict[int, str]] = {}
        for port in self.outputs:
            for bit, text in enumerate(port.bit_texts()):
                for net in self._survey.wiring.copies(Net(self._parsed.path(port.name), bit)):
                    guess = guess_role(Signal(net.path.rpartition(".")[2]))
                    if guess and guess.role in COLOURS:
                        found.setdefault(guess.role, {})[guess.number or net.bit or 0] = text
                        break
        return {c: concatenation([bits[n] for n in sorted(bits)]) for c, bits in found.items()}

    @contextlib.contextmanager
    def open(self, pins: Pins) -> Iterator[Capture]:
        """`pins` from the end of the reset, for as long as they are read."""
        hookup = Hookup(self._survey, self._options, pins)
        clocking = hookup.clocking
        clocks = {
            f"clock {n}": float(hz) if clocking.are_known else 0 for n, hz in clocking.rates.items()
        }
        with contextlib.ExitStack() as stack:
            startup = Startup(hookup, self._deadline, stack)
            why = startup.start()
            trial = startup.trial
            self._run.simulator = trial.simulator.name
            capture = Capture(
                blocks=trial.blocks(without_end=startup.is_alive),
                clocks=clocks if hookup.every_edge else None,
                ticks_per_s=hookup.ticks_per_s,
                timeout_rows=min(trial.simulator.sync_timeout_cycles, startup.most_cycles),
                notes=[
                    *hookup.notes,
                    *hookup.inputs.describe(trial.attempt),
                    f"{trial.simulator.name}, {why}",
                ],
                assumptions=list(hookup.inputs.assumed(trial.attempt, hookup.cone)),
                findings=[
                    *clocking.findings,
                    *startup.findings,
                    *self._undriven(pins),
                    *self._findings,
                ],
            )
            try:
                yield capture
            finally:
                trial.finish(capture, self._output, self._run.name)

    def _undriven(self, pins: Pins) -> Iterator[Finding]:
        """Verilator would show such a pin as 0, and Icarus cannot say why it is unknown."""
        for role, pin in pins.roles.items():
            # On an ECP5 the I/O standard of P drives N, and designs leave that port open.
            for name in () if role in NEGATIVE_ROLES.values() else sorted(pin.signals):
                if not self.find(name).is_input and not self._survey.is_driven(name):
                    yield UNKNOWN_PIN.broken(
                        f"{role} is X or Z for ever: nothing drives the output {name}",
                        signal=role,
                        measured="X",
                        expected="0 or 1",
                        cause="its assignment is missing, or has another spelling of the name",
                    )
