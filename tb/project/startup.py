"""Gets a design running: chooses the simulator, and finds the levels that its inputs need."""

import contextlib

from frontporch.models.block import Block
from frontporch.models.display.rules import UNKNOWN_PIN
from frontporch.models.finding import Finding

from ..interfaces.activity import SETTLING_ROWS, rows_a_line
from ..interfaces.capture import Deadline
from ..interfaces.rows import COLOURS, changes
from ..interfaces.tmds_lanes import NEGATIVE_ROLES
from ..sim.process import CompileError, ToolError
from ..sim.simulator import Simulator
from ..sim.simulators import ICARUS, VERILATOR, simulator_named
from ..sim.tools import NotInstalled
from .trial import Hookup, Trial

_GLANCE_CYCLES = 1 << 13
"""A first look, in which most designs send a few lines."""
_PROBE_ROWS = 1 << 15
"""How far Icarus looks for X before Verilator takes over: past the blanking of 640x480."""
_SHORT_LINE = 256
"""With lines of no more cycles, Icarus is done before Verilator has compiled."""
_MEDIUM_LINE = 1100
"""With lines of no more cycles, as those of 800x600, a design that could send X stays on Icarus."""
_LONG_LINE, _MEDIUM_DESIGN = 4400, 256
"""With no more cycles a line, and no more signals, a design that does send X stays on Icarus."""
_SMALL_DESIGN = 64
"""With more signals than this behind its pins, such a design would take Icarus minutes."""
_MOST_FRAMES = 40
"""Of a stated mode: the longest wait for a sync, which allows for a divided clock."""


class Startup:
    """`start` leaves the `trial` to go on with, and `is_alive` says whether its pins move."""

    def __init__(self, hookup: Hookup, deadline: Deadline, stack: contextlib.ExitStack) -> None:
        self._hookup, self._deadline, self._stack = hookup, deadline, stack
        self.findings: list[Finding] = []
        mode = hookup.options.expected_mode()
        self.most_cycles = _GLANCE_CYCLES + _MOST_FRAMES * mode.frame_cycles if mode else 1 << 62

    def start(self) -> str:
        """Start the design, and say why under that simulator."""
        if stated := self._hookup.options.sim:
            self._search(simulator_named(stated))
            return "as stated"
        try:
            VERILATOR.identity()
        except NotInstalled:
            self._search(ICARUS)
            return "since Verilator is not installed"
        try:
            stays, why = self._try_icarus()
        except (ToolError, NotInstalled):
            self._search(VERILATOR)
            return "since Icarus cannot run this design"
        try:
            if not stays:
                self._search(VERILATOR)
        except CompileError:
            self._search(ICARUS)
            return "since Verilator cannot compile this design"
        return why

    def _try_icarus(self) -> tuple[bool, str]:
        """Begin under Icarus, which starts at once and shows X. Says whether to stay, and why."""
        self._search(ICARUS, _GLANCE_CYCLES)
        if places := self.trial.build.tasks.unchecked:
            return False, f"which checks the assertion at {places[0]}"
        if self._has_lines_within(_SHORT_LINE):
            return True, "the quicker for so small a raster"
        if not self._hookup.pins.interface:  # An X matters only once the pins are known.
            return False, "the quicker for this design"
        while sum(map(len, self.trial.seen)) < _PROBE_ROWS:
            self.trial.advance(_GLANCE_CYCLES)
        if unknown := _unknown_roles(self.trial.seen[-1]):
            if not self.is_alive:
                self._search(ICARUS)
            is_affordable = (
                self._has_lines_within(_LONG_LINE) and len(self._hookup.cone) <= _MEDIUM_DESIGN
            )
            if is_affordable or not self.is_alive:
                return True, "which shows X and Z"
            # Icarus would take minutes over the frames, so what it has seen is reported for it.
            place = self._hookup.cone.unknown_at()
            cause = f"{place} may make the X" if place else None
            self.findings = [
                UNKNOWN_PIN.broken(
                    f"{role} is X or Z under Icarus; the picture is Verilator's, which has no X",
                    severity="warning" if role in COLOURS else "error",  # It may be in blanking.
                    signal=role,
                    cause=cause,
                )
                for role in unknown
            ]
            return False, "the quicker for this design"
        why = "the quicker for this design"
        if place := self._hookup.cone.unknown_at():
            if self._has_lines_within(_MEDIUM_LINE) and len(self._hookup.cone) <= _SMALL_DESIGN:
                return True, f"which shows X, since {place} could make one"
            why += f"; it has no X, so pass --sim icarus to see if {place} makes one"
        return False, why

    def _search(self, simulator: Simulator, cycles: int | None = None) -> None:
        """Try levels of the inputs, each from power-on, until the design runs."""
        hookup, inputs = self._hookup, self._hookup.inputs
        self._stack.close()
        self._deadline.report(f"building {hookup.parsed.name} with {simulator.name}")
        build = hookup.build(simulator)
        cycles = min(cycles or simulator.start_cycles, self.most_cycles)
        polarities = [inputs.likeliest, *inputs.other_polarities()]
        plan = [(attempt, limit) for limit in (_GLANCE_CYCLES, cycles) for attempt in polarities]
        plan += [(attempt, max(cycles // 8, _GLANCE_CYCLES)) for attempt in inputs.other_levels()]
        trials: dict[int, Trial] = {}
        for attempt, limit in plan:
            if id(attempt) not in trials:
                trials[id(attempt)] = Trial(hookup, build, attempt, self._stack)
            self.trial = trials[id(attempt)]
            self.is_alive = self.trial.runs(limit, self._deadline)
            if self.is_alive:
                return
            if limit >= cycles and attempt is not inputs.likeliest:
                self.trial.seen.clear()
        self.trial = trials[id(inputs.likeliest)]
        seen, pins = self.trial.seen, hookup.pins
        if cycles > _GLANCE_CYCLES and "hsync" in pins:
            # If some pin moves, though none that makes lines, it is worth waiting for the rest.
            last, roles = Block.join(seen[-2:]), set(pins.roles) - {"pixel_clock", "enable"}
            self.is_alive = any(len(changes(last[role])) > 1 for role in roles)
        if not self.is_alive:
            seen[0] = seen[0].cut(SETTLING_ROWS)

    def _has_lines_within(self, cycles: int) -> bool:
        rows = 2 * cycles if self._hookup.every_edge else cycles
        return self.is_alive and rows_a_line(Block.join(self.trial.seen)) <= rows


def _unknown_roles(pins: Block) -> list[str]:
    """The pins that are X, and not merely where they are blanked."""
    shown = next((pins[pin] != 0 for pin in ("de", "blank_n") if pin in pins), True)
    return [
        role
        for role, mask in pins.unknown.items()
        if role not in NEGATIVE_ROLES.values()
        and ((mask != 0) & (shown if role in COLOURS else True)).any()
    ]
