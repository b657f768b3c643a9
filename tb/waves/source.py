"""A VCD, FST or GHW file as a source of pins."""

import contextlib
import os
import pickle
import re
import selectors
import sys
import tempfile
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.models.errors import InputError, one_of

from ..interfaces import names
from ..interfaces.capture import TICK, Capture, Deadline
from ..interfaces.expression import WORD, Signal, column_name
from ..interfaces.pins import Pins, choose_pins
from ..interfaces.rules import CUT_OFF
from ..project.files import existing
from ..project.options import Options
from ..results.result import Run
from ..sim.process import log_tail, started
from .ranges import declared_ranges

SUFFIXES = (".vcd", ".fst", ".ghw")

_ONES = str.maketrans("01hlxzuw-", "011000000")
_UNKNOWNS = str.maketrans("01hlxzuw-", "000011111")


class WaveSource:
    """Reads the file's header, and chooses a scope and the pins in it. `open` reads the rest."""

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
        self._signals: dict[str, Signal] = {}
        self._scopes: dict[str, list[Signal]] = defaultdict(list)
        ranges = declared_ranges(self._path)
        for number, (full_name, name, width) in enumerate(variables):
            if width and full_name not in self._numbers:
                self._numbers[full_name] = number
                left, right = ranges.get(full_name, (width - 1, 0))
                bounds = (left, right) if abs(left - right) + 1 == width else None
                self._signals[full_name] = Signal(full_name, width, bounds=bounds)
                self._scopes[full_name.removesuffix(name).rstrip(".")].append(Signal(name, width))
        if not self._scopes:
            raise InputError(f"{path} holds no signals; dump the design's pins with $dumpvars")
        self._scope, self.pins = self._choose_scope()
        run.notes.append(f"scope {self._scope or 'at the top'}")

    def _choose_scope(self) -> tuple[str, Pins]:
        """The outermost scope among those that have the most pins of a whole interface."""
        top, scopes = self._options.top, list(self._scopes)
        if top is not None:
            ending = [scope for scope in scopes if scope.endswith(f".{top}")]
            scopes = [top] if top in scopes else ending or [one_of("scope", top, scopes[:60])]
        found, failures = {}, []
        for self._scope in sorted(scopes, key=lambda scope: scope.count(".")):
            signals, options = self._scopes[self._scope], self._options
            try:
                found[self._scope] = choose_pins(
                    signals, self._find, options.interface, options.pins, only_outputs=False
                )
            except InputError as error:
                if str(error).startswith("several") and not found:
                    raise InputError(f"in {self._scope}, {error}") from None
                failures.append((-sum(bool(names.guess_role(s)) for s in signals), str(error)))
        if not found:
            raise InputError(min(failures, key=lambda failure: failure[0])[1])
        rank = {
            scope: (
                not {"r", "g", "b", "lanes"} & set(pins.roles),
                "hsync" not in pins,
                scope.count("."),
            )
            for scope, pins in found.items()
        }
        best = [scope for scope in found if rank[scope] == min(rank.values())]
        read = {
            frozenset(self._full(name, scope) for name in found[scope].signals) for scope in best
        }
        if len(read) > 1:
            flags = " or ".join(f"--top {scope}" for scope in best[:20])
            raise InputError(f"several scopes have such pins; pass {flags}")
        return best[0], found[best[0]]

    def _full(self, name: str, scope: str) -> str:
        """The full name of a signal in `scope` or around it, or of the only one that ends so."""
        parts = scope.split(".")
        for depth in range(len(parts), -1, -1):
            if (full := ".".join([*parts[:depth], name])) in self._signals:
                return full
        ending = [full for full in self._signals if full.endswith(f".{name}")]
        if len(ending) > 1:
            raise InputError(f"several signals are so named; use {' or '.join(ending[:20])}")
        nearby = [signal.name for signal in self._scopes[scope][:60]]
        return ending[0] if ending else one_of(f"signal of {scope}", name, nearby)

    def _find(self, name: str) -> Signal:
        return replace(self._signals[self._full(name, self._scope)], name=name)

    def _clocks(self) -> dict[str, float]:
        stated = {name: hz for name, hz in self._options.clock_hz().items() if name}
        if stated or "pixel_clock" in self.pins or self.pins.is_serial:
            return stated
        inside = (s for s in self._scopes if s.startswith(self._scope) and s != self._scope)
        for scope in (self._scope, self._scope.rpartition(".")[0], *inside):
            signals = self._scopes.get(scope, ())
            found = [s.name for s in signals if s.width == 1 and names.is_clock(s.name)]
            if found := [name for name in found if name not in self.pins.signals]:
                prefix = "" if scope == self._scope or not scope else f"{scope}."
                return {prefix + name: 0.0 for name in found[:8]}
        return {}

    @contextlib.contextmanager
    def open(self) -> Iterator[Capture]:
        """The pins from the start of the file, or from the end of a reset that was stated."""
        clocks, resets = self._clocks(), self._options.reset_levels()
        signals = [self._find(name) for name in sorted({*self.pins.signals, *clocks, *resets})]
        for signal in signals:
            if signal.width > 1 and signal.name in {*clocks, *resets}:
                raise InputError(f"{signal.name} has several bits; a clock or a reset has one")
        numbers = [self._numbers[self._full(signal.name, self._scope)] for signal in signals]
        with contextlib.closing(self._messages(numbers)) as messages:
            blocks = self._blocks(messages, signals)
            for name, level in resets.items():
                blocks = _after_reset(blocks, column_name(name), level)
            yield Capture(
                blocks=(
                    self.pins.read(block)
                    | {f"clock {name}": block[column_name(name)] for name in clocks}
                    | {TICK: block[TICK]}
                    for block in blocks
                ),
                findings=self._run.findings,
                clocks={f"clock {name}": hz for name, hz in clocks.items()},
                ticks_per_s=1 / self._tick_s if 0 < self._tick_s < 1e-3 else 0,
                tick_ns=1e9 * self._tick_s or 1,
                stated_hz=self._options.clock_hz().get("", 0),
                notes=self._run.notes,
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
            self._run.findings.append(CUT_OFF.broken(message))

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
