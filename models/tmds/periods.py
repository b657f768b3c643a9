"""Some words of a link, cut into control periods and the periods of data between them."""

from typing import Any

import numpy as np

from ..block import Column
from ..finding import Finding, Rule


class Periods:
    """`words` and their `control` bits by lane and row, and the rows that are `in_control`.

    The rows before `new` have been read already, and only show what led up to the rest. Row 0 is
    word `first` of the run.
    """

    def __init__(
        self, words: Column, control: Column, in_control: Column, new: int, first: int
    ) -> None:
        self.words, self.control, self.in_control = words, control, in_control
        self.new = self.judged_from = new
        self._first = first
        edges = np.flatnonzero(np.diff(in_control, prepend=True, append=True))
        starts, stops = edges[::2], edges[1::2]
        is_new = starts >= max(new, 1)
        self.starts, self.stops = starts[is_new], stops[is_new]
        """The first row of each new period of data, and the row after its last."""
        self.gaps = (starts - np.append(0, stops)[:-1])[is_new]
        """The length of the control period before each, as far as it is among the rows."""

    def judged(self, is_wrong: Column) -> Column:
        """The rows that are marked, and may be reported."""
        return self.judged_from + np.flatnonzero(is_wrong[self.judged_from :])

    def finding(self, rule: Rule, message: str, rows: Column, **details: Any) -> Finding:
        """A fault in each of `rows`."""
        place = {"signal": "lanes", "cycle": self._first + int(rows[0]), "count": len(rows)}
        return rule.broken(message, **place, **details)


def word_text(word: int) -> str:
    """A word as the standards print it, with bit 9 first."""
    return f"{word:010b}"
