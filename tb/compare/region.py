"""Says in words where a frame differs from its picture."""

import numpy as np

from frontporch.models.block import Column
from frontporch.models.wording import listed

_MAX_RUNS = 3
"""With more runs of wrong columns or rows than this, only the first and the last are given."""

_EDGE_SHARE = 1 / 8
"""A region within this share of the picture from one side is said to be at that side."""


def region_text(wrong: Column) -> str:
    """The columns and rows that hold the pixels of the mask `wrong`, of which there are some."""
    columns = _span(np.asarray(wrong.any(axis=0)), "column")
    rows = _span(np.asarray(wrong.any(axis=1)), "row")
    if columns and rows:
        return f"region: only {columns}, in {rows}"
    if columns:
        return f"region: only {columns}, from top to bottom"
    if rows:
        return f"region: only {rows}, from side to side"
    return "region: all over the picture"


def _span(wrong: Column, unit: str) -> str | None:
    """Such as "columns 0 to 7 and 12"; None if they are spread from one end to the other."""
    edges = np.flatnonzero(np.diff(wrong, prepend=False, append=False))
    runs = (edges.reshape(-1, 2) - (0, 1)).tolist()
    if len(runs) > _MAX_RUNS:
        runs = [[runs[0][0], runs[-1][1]]]
    if runs == [[0, len(wrong) - 1]]:
        return None
    plural = "s" if np.count_nonzero(wrong) > 1 else ""
    parts = (f"{first} to {last}" if last > first else first for first, last in runs)
    text = f"{unit}{plural} {listed(parts)}"
    # A fault at an edge need not show in the outermost pixels, which are often a plain border.
    for side, depth in (("first", runs[-1][1] + 1), ("last", len(wrong) - runs[0][0])):
        if not (wrong[0] or wrong[-1]) and depth <= _EDGE_SHARE * len(wrong):
            text += f" (within the {side} {depth} {unit}s)"
    return text
