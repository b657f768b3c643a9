"""The first lines of a CSV file: its delimiter, its titles, its labels, and its first row."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field

from .csv_cells import BadLineError
from .csv_times import is_time_label
from .csv_values import RADIXES

_VALUE = re.compile(r"[-+.,]?\d[\d.,:+\-a-fhtxz ]*|[xz]+", re.IGNORECASE)
_SIGROK_UNIT = re.compile(r"logic|[mµu]?[VA](?: [AD]C)?")
"""By default sigrok labels each column with its unit, and lists the names in a comment."""
_MAX_TITLE_LINES = 5000


@dataclass(kw_only=True)
class Layout:
    """`labels` is empty if the file has no row of them. `radixes` and `widths` are by column."""

    delimiter: str
    count: int
    skipped: int
    """The lines before the first row."""
    title: str
    """Those lines."""
    labels: list[str]
    channels: list[str] = field(default_factory=list)
    """The names in sigrok's comment."""
    radixes: dict[int, str] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)

    @property
    def has_names(self) -> bool:
        """Whether the labels are names, and not sigrok's units."""
        return bool(self.labels) and not ("logic" in self.labels and all(
            _SIGROK_UNIT.fullmatch(label) for label in self.labels[1:-1]
        ))  # fmt: skip


def read_layout(lines: list[str]) -> Layout:
    """`lines` are the first of the file."""
    lines = lines[:_MAX_TITLE_LINES]
    uncommented = [line for line in lines if line.strip() and not _is_comment(line)]
    votes = Counter(next((d for d in "\t;,|" if d in line), ",") for line in uncommented[-99:])
    delimiter = votes.most_common(1)[0][0] if votes else ","
    rows = {
        index: cells
        for index, line in enumerate(lines)
        if not _is_comment(line) and (cells := _cells(line, delimiter, index))
    }
    listed = re.search(r"(?m)^. Channels \(\d+/\d+\): (.*)", "\n".join(lines))
    channels = _cells(listed[1], ",", 0) if listed else []
    start = next((i for i, cells in rows.items() if _is_data(cells) and cells != channels), None)
    if start is None:
        raise BadLineError(len(lines), "is reached with no row of samples", "export the samples")
    layout = Layout(
        delimiter=delimiter,
        count=len(rows[start]),
        skipped=start,
        title="\n".join(lines[:start]),
        labels=[],
        channels=channels,
    )
    above = [i for i in rows if i < start and len(rows[i]) >= min(layout.count, 2)]
    if above and all(_radix(cell) in RADIXES for cell in rows[above[-1]][:1]) and len(above) > 1:
        layout.radixes = dict(enumerate(map(_radix, rows[above.pop()])))
    if above:
        at = next((i for i in reversed(above) if _is_named_time(rows[i][0])), above[-1])
        layout.labels, layout.count = rows[at], len(rows[at])
        if not layout.radixes:
            layout.skipped = at + 1
        _take_widths(layout, start, rows)
    elif start and lines[start - 1].startswith("#"):  # As numpy writes its labels.
        if len(labels := _cells(lines[start - 1][1:], delimiter, start - 1)) == layout.count > 1:
            layout.labels = labels
    return layout


def _take_widths(layout: Layout, start: int, rows: dict[int, list[str]]) -> None:
    """LiteScope has a row of widths under its labels, and then values in binary of those widths."""
    lengths = [str(len(cell)) for cell in rows.get(start + 1, ())]
    if rows[start] == lengths and ("scope_clk" in layout.labels or set(lengths) != {"1"}):
        layout.widths = dict(enumerate(map(int, lengths)))
        layout.radixes = dict.fromkeys(layout.widths, "binary")
        layout.skipped = start + 1


def _is_comment(line: str) -> bool:
    return line.lstrip('"').startswith(("#", "; "))


def _cells(line: str, delimiter: str, index: int) -> list[str]:
    """The cells of a line, less the empty ones at its end."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise BadLineError(index + 1, "is not text with cells in it") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(cells: list[str]) -> bool:
    """A row of labels may be mostly numbers, as DSView's is, but starts with a word."""
    are_values = [bool(_VALUE.fullmatch(cell)) for cell in cells]
    if are_values[0] and cells[0].lower() not in ("x", "z"):
        return True
    return 2 * sum(are_values) > len(cells) + 1 and not _is_named_time(cells[0])


def _is_named_time(label: str) -> bool:
    return bool(label) and is_time_label(label)


def _radix(cell: str) -> str:
    return cell.lower().removeprefix("radix - ")
