"""A simulator's wave file, or an analyser's capture, as a source of pins."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from itertools import dropwhile
from pathlib import Path

import numpy as np

from frontporch.models.block import Block
from frontporch.models.errors import InputError

from ..interfaces.capture import Capture, Deadline
from ..interfaces.expression import Signal, column_name
from ..interfaces.pins import Pins
from ..interfaces.rows import TICK
from ..project.options import Options
from ..results.result import Run
from .dump import Dump
from .files import WaveFile
from .naming import Probe, probes
from .on_chip import OnChip
from .rules import CUT_OFF
from .scopes import Scopes
from .session import Session
from .table import Table
from .wave import Wave

_READERS: dict[str, Callable[[WaveFile], Wave]] = {
    "vcd": Dump,
    "fst": Dump,
    "ghw": Dump,
    "csv": Table,
    "sr": Session,
}
_LONGEST_TICK_S = 1e-3
"""A tick as long as this is a tool's default, and says nothing of the design's speed."""


def read_wave(path: Path, deadline: Deadline) -> Wave:
    """Read the header of a file of any form."""
    file = WaveFile(path, deadline)
    wave = _READERS[file.form](file)
    return OnChip(wave) if wave.is_on_chip else wave


class WaveSource:
    """Reads the file's header, and chooses a scope. `open` reads the rest."""

    def __init__(self, path: Path, options: Options, run: Run, deadline: Deadline) -> None:
        unused = {
            "--set": options.inputs,
            "--sim": options.sim,
            "-I": options.includes,
            "-D": options.defines,
            "-p": options.parameters,
        }
        if flags := [flag for flag, given in unused.items() if given]:
            raise InputError(f"{path} is already simulated; leave out {' and '.join(flags)}")
        self._path, self._options = path, options
        self._wave = read_wave(path, deadline)
        self._probes = probes(self._wave)
        if not self._probes:
            raise InputError(
                f"{path} holds no signals; dump the design's pins with $dumpvars, "
                "or capture digital channels"
            )
        self._scopes = Scopes({name: probe.signal for name, probe in self._probes.items()}, options)
        self.outputs = self._scopes.outputs
        run.notes.append(f"scope {self._scopes.chosen or 'at the top'}")

    def colours_inside(self) -> dict[str, str]:
        """A wave file does not say what its signals are made from."""
        return {}

    def find(self, name: str) -> Signal:
        """The signal of that name in the chosen scope or around it, or by its full name."""
        return self._scopes.find(name)

    @contextlib.contextmanager
    def open(self, pins: Pins) -> Iterator[Capture]:
        """`pins` from the start of the file, or from the end of a reset that was stated.

        The last row is the file's last instant. A file may be opened any number of times.
        """
        clocks, resets = self._scopes.clocks(pins), self._options.reset_levels()
        signals = [self.find(name) for name in sorted({*pins.signals, *clocks, *resets})]
        for signal in signals:
            if signal.width > 1 and signal.name in {*clocks, *resets}:
                raise InputError(f"{signal.name} has several bits; a clock or a reset has one")
        wave = self._wave
        knows_time = wave.knows_time and 0 < wave.tick_s < _LONGEST_TICK_S
        capture = Capture(
            blocks=iter(()),
            clocks={f"clock {name}": hz for name, hz in clocks.items()},
            ticks_per_s=1 / wave.tick_s if knows_time else 0,
            tick_ns=1e9 * wave.tick_s or 1,
            stated_hz=self._options.clock_hz().get("", 0),
            is_sampled=wave.is_sampled,
            sample_ticks=wave.sample_ticks,
            notes=list(wave.notes),
        )
        wanted = {s.name: self._probes[self._scopes.full_name(s.name)] for s in signals}
        numbers = sorted({number for probe in wanted.values() for number, _ in probe.parts})
        with contextlib.closing(wave.rows(numbers or list(wave.variables)[:1])) as rows:
            blocks = self._named(rows, wanted, capture)
            for name, level in resets.items():
                blocks = _after_reset(blocks, column_name(name), level)
            capture.blocks = (
                pins.read(block)
                | {f"clock {name}": block[column_name(name)] for name in clocks}
                | {TICK: block[TICK]}
                for block in blocks
            )
            yield capture

    def _named(
        self, rows: Iterator[Block], wanted: Mapping[str, Probe], capture: Capture
    ) -> Iterator[Block]:
        """The `wanted` signals. What the reader has to say at the end is put in `capture`."""
        for block in filter(len, rows):
            named = block.select(TICK)
            for name, probe in wanted.items():
                named |= probe.read(block, name)
            yield named
        capture.notes += [note for note in self._wave.notes if note not in capture.notes]
        if why := self._wave.cut_off:
            message = f"{self._path} is cut off or damaged, and was read up to there ({why})"
            capture.findings.append(CUT_OFF.broken(message))


def _after_reset(blocks: Iterator[Block], column: str, level: int) -> Iterator[Block]:
    rest = dropwhile(lambda block: (block[column] == level).all(), blocks)
    for first in rest:
        active = np.flatnonzero(first[column] == level)
        start = int(active[0]) if len(active) and active[0] < 64 else 0
        yield first.cut(start + int(np.argmax(first[column][start:] != level)))
        yield from rest
