"""A CSV file as waves: a column for each channel, and a row for each sample or each change."""

import contextlib
import re
from collections.abc import Iterator, Sequence

import numpy as np

from frontporch.models.block import Block

from ..interfaces.expression import WORD
from ..interfaces.rows import TICK, overlapped, take_rows
from .csv_cells import BadLineError, Cells
from .csv_layout import read_layout
from .csv_times import Times, counts_up, is_time_label, stated_unit
from .csv_values import RADIXES, is_whole_number, radix_of, value_of
from .files import WaveFile, decoded
from .naming import split_range
from .wave import FIRST_WINDOW_ONLY, Rows, Variable, Wave, differs, looked_up, only_changes
from .writers import stated_rate_hz, writer_of

_ANALOG_LABEL = re.compile(r"(?i:analog$)|[\[(][mµu]?[VA][\])]$|^[mµu]?V [AD]C$")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d+(?:e[-+]?\d+)?|[-+]?\d+e[-+]\d+")
_IN_WINDOW = "Sample in Window"
_VIVADO_MARKERS = (_IN_WINDOW, "TRIGGER", "GAP")
_LINE = "line"


class Table(Wave):
    """A variable's number is its column. What a column holds is told from the first megabyte."""

    def __init__(self, file: WaveFile) -> None:
        super().__init__()
        self._file = file
        self._radixes: dict[int, str | None] = {}
        start = next(file.whole_lines(), b"")
        if b"\0" in start[:4096]:
            raise file.refusal("it is not text", "export it as CSV or VCD")
        with self._refusing():
            self._layout = read_layout([decoded(line) for line in start.splitlines()])
            head = next(self._cells(), None)
            if head is None:
                raise file.refusal("it has no whole row of samples", "export it again")
            self._take_times(head)
            self._take_variables(head)
            self._find_sample_period(head)

    @contextlib.contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except BadLineError as error:
            raise self._file.refusal(str(error), error.remedy) from None

    def _take_times(self, head: Cells) -> None:
        layout = self._layout
        writer, rate_hz = writer_of(layout.title), stated_rate_hz(layout.title)
        label = layout.labels[0] if layout.labels else ""
        has_times = is_time_label(label) if layout.labels else counts_up(head)
        if later := [o for o in layout.labels[1:] if o.lower()[:4] == "time" and stated_unit(o)]:
            why = f"a column after the first is {later[0]!r}"
            raise self._file.refusal(why, "export one time column for all channels, as the first")
        is_sigrok = bool(layout.channels) or not layout.has_names
        self._first_column = int(has_times)
        self._times = None
        self.is_on_chip = writer.is_on_chip or bool(layout.widths)
        self.is_sampled = not self.is_on_chip and (writer.is_sampled or is_sigrok or rate_hz > 0)
        if self.is_on_chip:  # A row is a sample, or half of one, whatever its time says.
            self.knows_time, self.sample_ticks = False, writer.sample_ticks
        elif has_times:
            self._times = times = Times(label, head, rate_hz, is_sigrok=is_sigrok)
            self.tick_s, self.sample_ticks = times.tick_s, int(times.is_one_a_sample)
            self.is_sampled |= times.is_in_seconds
            self.is_sampled |= any(re.fullmatch(r"Channel \d+", name) for name in layout.labels)
            self.notes += times.notes
        else:
            self.tick_s, self.sample_ticks = 1 / rate_hz if rate_hz else 0, 1

    def _take_variables(self, head: Cells) -> None:
        layout, left_out = self._layout, []
        is_vivado = _IN_WINDOW in layout.labels
        self._window_column = layout.labels.index(_IN_WINDOW) if is_vivado else None
        for index in range(self._first_column, layout.count):
            label = layout.labels[index] if layout.labels else ""
            name, channel = label, index - self._first_column
            if not layout.has_names and label != "Trigger":
                name = layout.channels[channel] if channel < len(layout.channels) else f"D{channel}"
            if is_vivado and label in _VIVADO_MARKERS:
                continue
            if _ANALOG_LABEL.search(label) or not self._declare(index, name, head):
                left_out.append(name)
        if left_out:
            self.note(f"left out, as analog or text: {', '.join(left_out)}")
        if left_out and not self.variables:
            why = f"its columns are all analog or text ({', '.join(left_out)[:200]})"
            raise self._file.refusal(why, "export the digital channels")

    def _declare(self, index: int, name: str, head: Cells) -> bool:
        """Make a variable of a column, if it is digital. A stray cell is refused when read."""
        texts, rows = head.distinct(index)
        is_digital = np.array([is_whole_number(text) or not text for text in texts])
        digital = [text for text in texts if is_whole_number(text)]
        fractions = sum(bool(_FRACTION.fullmatch(t)) for t in set(texts) - set(digital))
        stated = self._layout.radixes.get(index)
        is_text = not digital or is_digital[rows].mean() < 0.5
        if is_text or fractions > 1 or (stated and stated not in RADIXES):
            return False
        _, bounds = split_range(name)
        width = abs(bounds[0] - bounds[1]) + 1 if bounds else self._layout.widths.get(index)
        is_bit = np.array([_is_bit(text) for text in texts])
        is_bus = len({text for text in digital if not _is_bit(text)}) > 1
        if width is None and not is_bus and is_bit[rows].mean() >= 0.5:
            width = 1
        radix = stated or ("binary" if width == 1 else radix_of(digital, width))
        if width is None and radix == "signed":
            return False
        self._radixes[index] = radix
        if width is None and radix:
            width = self._widest(index, name)
            self.note(f"{name} states no width, and is taken as {width} bits from its values")
        self.variables[index] = Variable("", name, width or WORD)
        try:
            self._values(head, index)
        except BadLineError:
            self.unreadable.add(index)
        return True

    def _widest(self, index: int, name: str) -> int:
        self.variables[index] = Variable("", name, WORD)
        (column,) = self.signal(index).columns()
        top = max(int(self._values(cells, index)[column].max()) for cells in self._cells())
        return max(top.bit_length(), 1)

    def _find_sample_period(self, head: Cells) -> None:
        """Rows that are evenly spaced, though nothing changes in some, are the samples."""
        if self._times is None or self.sample_ticks or len(head.lines) < 3:
            return
        steps = np.diff(self._times.ticks(head))
        repeats = np.ones(len(steps), bool)
        for index in range(1, self._layout.count):
            column = head.column(index)
            repeats &= column[1:] == column[:-1]
        if repeats[:-1].any() and steps.min() > 0 and np.ptp(steps) <= 1:
            self.sample_ticks = float(steps.mean())

    def _cells(self) -> Iterator[Cells]:
        """The rows of the file. A last line that was cut short is left out."""
        layout, line = self._layout, 1
        for text in self._file.whole_lines():
            if line == 1 and layout.skipped:
                line, text = layout.skipped + 1, b"".join(text.splitlines(True)[layout.skipped :])
            if text and not text.endswith(b"\n"):
                filled = [cell for cell in text.split(layout.delimiter.encode()) if cell.strip()]
                if filled and (len(filled) < layout.count or self._file.cut_off):
                    self.cut_off = f"line {line} is not whole"
                    return
                text += b"\n"
            if text and len((cells := Cells(text, line, layout.delimiter, layout.count)).lines):
                yield cells
            line += text.count(b"\n")

    def _values(self, cells: Cells, index: int) -> Block:
        texts, rows = cells.distinct(index)
        variable, radix = self.variables[index], self._radixes[index]
        if radix is None:
            raise BadLineError(
                cells.lines[0],
                f"has {texts[rows[0]]!r} for {variable.name}, which may be decimal or hexadecimal",
                "export it in binary or as single bits, or export VCD",
            )
        table, wrong = [], []
        for number, text in enumerate(texts):
            try:
                table.append(value_of(text, radix, variable.width))
            except ValueError:
                wrong.append(number)
        if wrong:
            row = np.argmax(np.isin(rows, wrong))
            kind = "0 or 1" if variable.width == 1 else f"{variable.width} bits in {radix}"
            raise BadLineError(
                cells.lines[row],
                f"has {texts[rows[row]][:40]!r} for {variable.name}, which takes {kind}",
                "mend it, or give a bus its range in its label, as in r[7:0]",
            )
        return looked_up(self.signal(index), table, rows)

    def rows(self, numbers: Sequence[int]) -> Rows:
        """The first row, those in which one of the variables changes, and the last."""
        with self._refusing():
            yield from only_changes(_in_order(self._samples(numbers)))
        self.cut_off = self._file.cut_off or self.cut_off

    def _samples(self, numbers: Sequence[int]) -> Iterator[Block]:
        count = 0
        for cells in self._cells():
            counted = np.arange(count, count + len(cells.lines))
            ticks = self._times.ticks(cells) if self._times else counted
            block = Block({TICK: ticks, _LINE: cells.lines})
            for number in numbers:
                block |= self._values(cells, number)
            if self._window_column is not None:
                starts = np.strings.strip(cells.column(self._window_column)) == b"0"
                if (later := starts & (counted > 0)).any():
                    self.note(FIRST_WINDOW_ONLY)
                    yield block.cut(0, int(np.argmax(later)))
                    return
            yield block
            count += len(block)


def _is_bit(text: str) -> bool:
    try:
        value_of(text, "binary", 1)
    except ValueError:
        return False
    return len(text) == 1 or not text.isdigit()


def _in_order(blocks: Iterator[Block]) -> Iterator[Block]:
    """`blocks` without their line numbers. Time must go on wherever a value changes."""
    for count, block in enumerate(overlapped(blocks)):
        steps, names = np.diff(block[TICK]), [n for n in block.columns if n not in (TICK, _LINE)]
        if (is_wrong := (steps < 0) | ((steps == 0) & differs(block, names))).any():
            raise BadLineError(
                block[_LINE][1 + np.argmax(is_wrong)],
                "is no later than the row before it",
                "export it again, in order and with all the digits of its times",
            )
        yield take_rows(block, np.flatnonzero(np.append(count == 0, steps > 0))).select(
            TICK, *names
        )
