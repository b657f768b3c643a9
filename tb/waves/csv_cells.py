"""Cuts the lines of a CSV file into cells, a megabyte at a time, with no loop over the rows."""

import numpy as np

from frontporch.models.block import Column

_MAX_CELL_BYTES = 4096
_NEWLINE, _QUOTE, _SPACE = b'\n" '


class BadLineError(Exception):
    """A line cannot be read. `why` follows the words "line N"."""

    def __init__(self, line: int, why: str, remedy: str = "mend it, or export it again") -> None:
        super().__init__(f"line {line} {why}")
        self.remedy = remedy


class Cells:
    """The rows of `text`, which ends with a line end and whose first line is `first_line`.

    Blank lines and comments are passed over. Any other has `count` cells, and perhaps empty ones
    after those. `lines` has the number of each row's line.
    """

    def __init__(self, text: bytes, first_line: int, delimiter: str, count: int) -> None:
        data = np.frombuffer(text, np.uint8)
        is_end = data == ord(delimiter)
        if _QUOTE in text:
            is_end &= ~np.logical_xor.accumulate(data == _QUOTE)
            data = np.where(data == _QUOTE, np.uint8(_SPACE), data)
        is_end |= data == _NEWLINE
        ends = np.flatnonzero(is_end)
        starts = np.append(0, ends[:-1] + 1)
        last = np.flatnonzero(data[ends] == _NEWLINE)
        first = np.append(0, last[:-1] + 1)
        is_content = ~is_end & (data != _SPACE)
        is_row = np.logical_or.reduceat(is_content, starts[first])
        is_marked = np.isin(data[starts[first]], list(b"#;".replace(delimiter.encode(), b"")))
        is_row &= ~is_marked | (last - first + 1 == count)  # A spreadsheet's #VALUE! is no comment.
        self.lines = first_line + np.flatnonzero(is_row)
        first, last = first[is_row], last[is_row]
        found = last - first + 1
        is_wrong = found < count
        if (longer := found > count).any():
            before = np.append(0, np.cumsum(is_content, dtype=np.int32))
            is_wrong[longer] = before[ends[last[longer]]] > before[starts[first[longer] + count]]
        if is_wrong.any():
            row = int(np.argmax(is_wrong))
            raise BadLineError(self.lines[row], f"has {found[row]} cells, and not {count}")
        self._data, self._starts, self._ends, self._first = data, starts, ends, first

    def column(self, index: int) -> Column:
        """One cell of each row, as bytes, perhaps with spaces around."""
        starts, ends = self._starts[self._first + index], self._ends[self._first + index]
        size = int((ends - starts).max(initial=1))
        if size > _MAX_CELL_BYTES:
            raise BadLineError(self.lines[np.argmax(ends - starts)], f"has a cell of {size} bytes")
        letters = np.empty((len(starts), size), np.uint8)
        for place in range(size):
            at = starts + place
            letters[:, place] = np.where(at < ends, self._data.take(at, mode="clip"), 0)
        return letters.view(f"S{size}").ravel()

    def distinct(self, index: int) -> tuple[list[str], Column]:
        """The different texts in a column, trimmed and in lower case, and which each row has."""
        column = self.column(index)
        if column.itemsize <= 8:  # Numbers sort much faster than texts.
            size = 1 << (column.itemsize - 1).bit_length()
            column = column.astype(f"S{size}").view(f"u{size}")
        found = np.unique(column)
        texts = found.view(f"S{column.itemsize}").tolist()
        return [t.decode("latin-1").strip().lower() for t in texts], np.searchsorted(found, column)
