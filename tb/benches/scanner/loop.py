"""The scanner with its FPGA in a simulator."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

from frontporch.models.block import Block, Column
from frontporch.models.scanner import Scanner, Sensor

from ...bench.rig import Rig
from ...compare.scoreboard import Scoreboard
from ...sim import Simulation


class Diverged(Exception):
    """The design has left the model, so nothing that it scans can be trusted."""


class SimulatedScanner(Scanner):
    """A `Scanner` whose frames come out of the core `scanner`.

    The chip answers the pins that the model foretells, which lets whole blocks go through the
    simulator. The scoreboard holds the core's pins to those on every cycle, so the loop is closed.
    """

    def __init__(
        self, rig: Rig, simulation: Simulation, scoreboard: Scoreboard, sensor: Sensor, **board: Any
    ) -> None:
        super().__init__(sensor, **board)
        self._rig, self._simulation, self._scoreboard = rig, simulation, scoreboard
        self._task, self._start, self._cycles = "", 0, 0

    def begin(self, task: str, lines: int = 0) -> None:
        """Name what comes next for the progress display, with its length if that is known."""
        self._task, self._start = task, self._scoreboard.cycles_checked
        self._cycles = lines * self._fpga.timing.line_cycles(self._one_channel)

    def scan_page(self, page: Column) -> Column:
        """The codes for an 8-bit picture, which is turned into light a line at a time."""
        return self._scan((line / 255 for line in page), len(page))

    def _run(self, requests: Iterable[Block]) -> None:
        def stimulus() -> Iterator[Block]:
            for request in takewhile(lambda _: not self._scoreboard.excerpt, requests):
                inputs, expected = self._predict(request)
                self._scoreboard.expect(expected)
                yield inputs

        for _, outputs in self._simulation.stream(stimulus()):
            self._scoreboard.observe(outputs)
            self._watch(outputs)
            done = self._scoreboard.cycles_checked - self._start
            self._rig.progress(self._task, min(done, self._cycles), self._cycles)
        if self._scoreboard.excerpt:
            raise Diverged
