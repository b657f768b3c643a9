"""VCD, FST and GHW files, which pywellen reads in a process of its own."""

import contextlib
import os
import pickle
import re
import selectors
import shutil
import sys
import tempfile
import weakref
from array import array
from collections.abc import Generator, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from frontporch.models.block import Block, column_type
from frontporch.models.errors import InputError

from ..interfaces.expression import WORD, Signal, column_name
from ..interfaces.rows import TICK
from ..sim.process import log_tail, started
from .files import WaveFile
from .ranges import declared_ranges, end_time
from .vcd import read_header, regular_copy
from .wave import Rows, Variable, Wave, looked_up

_ONES = str.maketrans("01hlxzuw-", "011000000")
_UNKNOWNS = str.maketrans("01hlxzuw-", "000011111")
_LAST_TICK = (1 << 63) - 1


class Dump(Wave):
    """pywellen needs a plain file, so any other is copied for as long as this object lives."""

    def __init__(self, file: WaveFile) -> None:
        super().__init__()
        self._file = file
        header = read_header(file) if file.form == "vcd" else None
        if header is None or header.is_regular:
            is_usable = file.is_plain and file.path.suffix.lower() == f".{file.form}"
            self._path = file.path if is_usable else self._copy(file.chunks())
            self._take_declarations()
            return
        self._path = self._copy(regular_copy(file, header))
        self.variables, self.tick_s, writer = header.variables, header.tick_s, header.writer
        self.is_sampled, self.is_on_chip = writer.is_sampled, writer.is_on_chip
        self.knows_time, self.sample_ticks = writer.knows_time, writer.sample_ticks
        if header.rate_hz and header.tick_s:
            self.sample_ticks = 1 / (header.rate_hz * header.tick_s)
        if header.first_time < 0:
            self.note(f"times count from the file's first, #{header.first_time}")

    def _copy(self, content: Iterable[bytes]) -> Path:
        path = Path(tempfile.mkdtemp(prefix="frontporch-"), f"waves.{self._file.form}")
        weakref.finalize(self, shutil.rmtree, path.parent, ignore_errors=True)
        try:
            with path.open("wb") as copy:
                copy.writelines(content)
        except OSError as error:
            raise InputError(
                f"cannot unpack {self._file.path} into {path.parent.parent}: {error.strerror}; "
                "set TMPDIR to a folder with more room"
            ) from None
        return path

    def _take_declarations(self) -> None:
        with contextlib.closing(self._messages()) as messages:
            message = next(messages)
        if isinstance(message, str):
            raise self._refusal(message)
        self.has_plain_names = True
        self.tick_s, variables = message
        ranges = declared_ranges(self._path)
        for number, (full_name, name, width) in enumerate(variables):
            if width:
                left, right = ranges.get(full_name, (width - 1, 0))
                bounds = (left, right) if abs(left - right) + 1 == width else None
                scope = full_name.removesuffix(name).removesuffix(".")
                self.variables[number] = Variable(scope, name, width, bounds)

    def _refusal(self, why: str) -> InputError:
        if self._file.form == "ghw":  # pywellen does not know every type that GHDL dumps.
            why = "this GHW file is unfinished, or has a kind of signal that is not read here"
            return self._file.refusal(why, "run GHDL with --fst=FILE or --vcd=FILE instead")
        return self._file.refusal(why, f"name a whole {self._file.form.upper()} file")

    def rows(self, numbers: Sequence[int]) -> Rows:
        """A row for each time at which one of the variables is written, and one for the end."""
        stride, last = 1 + len(numbers), None
        with contextlib.closing(self._messages(numbers)) as messages:
            while isinstance(rows := next(messages), list):
                self._file.report()
                if not rows:
                    continue
                if rows[-stride] > _LAST_TICK:
                    raise self._file.refusal(f"it has the time {rows[-stride]}", "write it again")
                block = Block({TICK: np.array(rows[::stride], np.int64)})
                for index, number in enumerate(numbers, 1):
                    block |= _columns(self.signal(number), rows[index::stride])
                last = block.cut(-1)
                yield block
        if rows and last is None:
            raise self._refusal(rows)
        self.cut_off = self._file.cut_off or rows
        if last and not rows and int(last[TICK][0]) < (end := end_time(self._path)) <= _LAST_TICK:
            yield last | {TICK: np.array([end], np.int64)}

    def _messages(self, numbers: Sequence[int] = ()) -> Generator[Any, None, None]:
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
                    self._file.report()
                try:
                    message = pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    message = "the reader crashed on it, or ran out of memory"
                if isinstance(message, str):  # The last one, so the log is complete.
                    if back := re.search(r"time decreased (from \d+ to \d+)", log_tail(log)):
                        self.note(f"time goes back {back[1]}; changes out of order are left out")
                yield message


def _columns(signal: Signal, values: list[Any]) -> Block:
    """pywellen gives a number, or text if a bit is not 0 or 1, or None before the first value."""
    if signal.width <= WORD:
        with contextlib.suppress(TypeError, OverflowError):
            numbers = np.frombuffer(array("Q", values), np.uint64)
            return Block({column_name(signal.name): numbers.astype(column_type(signal.width))})
    order = {value: index for index, value in enumerate(set(values))}
    rows = np.fromiter(map(order.__getitem__, values), np.intp, len(values))
    return looked_up(signal, [_known_and_unknown(value, signal.width) for value in order], rows)


def _known_and_unknown(value: object, width: int) -> tuple[int, int]:
    if isinstance(value, int):
        return value, 0
    if not isinstance(value, str) or not value or value.lower().strip("01hlxzuw-"):
        return 0, (1 << width) - 1
    return int(value.lower().translate(_ONES), 2), int(value.lower().translate(_UNKNOWNS), 2)
