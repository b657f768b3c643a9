"""A VCD, FST or GHW file as a source of pins."""

import contextlib
import os
import pickle
import re
import selectors
import sys
import tempfile
from array import array
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding

from ..interfaces.capture import TICK, Capture, Deadline
from ..interfaces.expression import WORD, Signal, column_name
from ..interfaces.pins import Pins
from ..interfaces.rules import CUT_OFF
from ..project.files import existing
from ..project.options import Options
from ..results.result import Run
from ..sim.process import log_tail, started
from .ranges import declared_ranges
from .scopes import Scopes

SUFFIXES = (".vcd", ".fst", ".ghw")

_ONES = str.maketrans("01hlxzuw-", "011000000")
_UNKNOWNS = str.maketrans("01hlxzuw-", "000011111")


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
        self._path, self._options, self._run, self._deadline = (
            existing(path),
            options,
            run,
            deadline,
        )
        with contextlib.closing(self._messages()) as messages:
            self._tick_s, variables = next(messages)
        self._numbers: dict[str, int] = {}
        signals: dict[str, Signal] = {}
        ranges = declared_ranges(self._path)
        for number, (full_name, name, width) in enumerate(variables):
            if width and full_name not in self._numbers:
                self._numbers[full_name] = number
                left, right = ranges.get(full_name, (width - 1, 0))
                bounds = (left, right) if abs(left - right) + 1 == width else None
                signals[full_name] = Signal(name, width, bounds=bounds)
        if not signals:
            raise InputError(f"{path} holds no signals; dump the design's pins with $dumpvars")
        self._scopes = Scopes(signals, options)
        self.outputs = self._scopes.outputs
        run.notes.append(f"scope {self._scopes.chosen or 'at the top'}")

    def find(self, name: str) -> Signal:
        """The signal of that name in the chosen scope or around it, or by its full name."""
        return self._scopes.find(name)

    @contextlib.contextmanager
    def open(self, pins: Pins) -> Iterator[Capture]:
        """`pins` from the start of the file, or from the end of a reset that was stated."""
        self._findings: list[Finding] = []
        clocks, resets = self._scopes.clocks(pins), self._options.reset_levels()
        signals = [self.find(name) for name in sorted({*pins.signals, *clocks, *resets})]
        for signal in signals:
            if signal.width > 1 and signal.name in {*clocks, *resets}:
                raise InputError(f"{signal.name} has several bits; a clock or a reset has one")
        numbers = [self._numbers[self._scopes.full_name(signal.name)] for signal in signals]
        with contextlib.closing(self._messages(numbers)) as messages:
            blocks = self._blocks(messages, signals)
            for name, level in resets.items():
                blocks = _after_reset(blocks, column_name(name), level)
            yield Capture(
                blocks=(
                    pins.read(block)
                    | {f"clock {name}": block[column_name(name)] for name in clocks}
                    | {TICK: block[TICK]}
                    for block in blocks
                ),
                findings=self._findings,
                clocks={f"clock {name}": hz for name, hz in clocks.items()},
                ticks_per_s=1 / self._tick_s if 0 < self._tick_s < 1e-3 else 0,
                tick_ns=1e9 * self._tick_s or 1,
                stated_hz=self._options.clock_hz().get("", 0),
            )

    def _blocks(self, messages: Iterator[Any], signals: Sequence[Signal]) -> Iterator[Block]:
        stride = 1 + len(signals)
        while isinstance(rows := next(messages), list):
            self._deadline.report(f"reading {self._path.name}")
            columns, unknown = {TICK: np.array(rows[::stride], np.uint64).view(np.int64)}, {}
            for index, signal in enumerate(signals, 1):
                for name, values, mask in _columns(signal, rows[index::stride]):
                    columns[name] = values
                    if mask is not None and mask.any():
                        unknown[name] = mask
            yield Block(columns, unknown)
        if rows:
            message = f"{self._path} is cut off or damaged, and was read up to there ({rows})"
            self._findings.append(CUT_OFF.broken(message))

    def _messages(self, numbers: Sequence[int] = ()) -> Any:
        """What the reader sends. It is stopped when this generator is closed."""
        with contextlib.ExitStack() as stack:
            log = Path(stack.enter_context(tempfile.TemporaryDirectory()), "reader.log")
            ours, theirs = os.pipe()
            pipe = stack.enter_context(os.fdopen(ours, "rb"))
            script = Path(__file__).with_name("reader.py")
            arguments = [theirs, self._path.absolute(), *numbers]
            with os.fdopen(theirs), log.open("wb") as output:
                command = [sys.executable, "-P", str(script), *map(str, arguments)]
                stack.enter_context(started(command, stdout=output, pass_fds=(theirs,)))
            selector = stack.enter_context(selectors.DefaultSelector())
            selector.register(pipe, selectors.EVENT_READ)
            while True:
                while not selector.select(1):
                    self._deadline.report(f"reading {self._path.name}")
                try:
                    yield pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    why = re.split(r"\w+(?:Error|Exception): ", log_tail(log))[-1]
                    raise InputError(
                        f"cannot read {self._path} as waves ({' '.join(why.split())[:300]}); "
                        "name a VCD or FST file whose header is whole"
                    ) from None


def _columns(signal: Signal, values: list[Any]) -> Iterator[tuple[str, Column, Column | None]]:
    """pywellen gives a number, or text if a bit is not 0 or 1, or None before the first value."""
    columns = signal.columns()
    if len(columns) == 1:
        with contextlib.suppress(TypeError):
            numbers = np.frombuffer(array("Q", values), np.uint64)
            yield column_name(signal.name), numbers.astype(column_type(signal.width)), None
            return
    read = {value: _known_and_unknown(value, signal.width) for value in set(values)}
    order = {value: index for index, value in enumerate(read)}
    rows = np.fromiter(map(order.__getitem__, values), np.intp, len(values))
    for word, (name, width) in enumerate(columns.items()):
        table = [[part >> WORD * word & (1 << width) - 1 for part in p] for p in read.values()]
        known, unknown = np.array(table, column_type(width)).reshape(-1, 2).T
        yield name, known[rows], unknown[rows]


def _known_and_unknown(value: int | str | None, width: int) -> tuple[int, int]:
    if isinstance(value, int):
        return value, 0
    bits = (value or "x" * width).lower()
    return int(bits.translate(_ONES), 2), int(bits.translate(_UNKNOWNS), 2)


def _after_reset(blocks: Iterator[Block], column: str, level: int) -> Iterator[Block]:
    rest = dropwhile(lambda block: (block[column] == level).all(), blocks)
    for first in rest:
        active = np.flatnonzero(first[column] == level)
        start = int(active[0]) if len(active) and active[0] < 64 else 0
        yield first.cut(start + int(np.argmax(first[column][start:] != level)))
        yield from rest
