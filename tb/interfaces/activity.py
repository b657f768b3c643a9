"""Whether a design's pins show that it runs, and how long its lines are."""

import numpy as np

from frontporch.models.block import Block

from .rows import changes
from .sync_times import LINE_PINS

_LINE_PINS = (*LINE_PINS, "lval")

SETTLING_ROWS = 64
"""The rows after a reset in which a pipeline may still be filling."""

_STREAMS = ("data", "lanes")
_IDLE_PERIODS = (2 * 7 * 12, 2 * 9 * 10)
"""One is a multiple of the rows after which an idle link, or BT.656's blanking, repeats."""


def signs_of_life(pins: Block, *, every_edge: bool) -> int:
    """How often the pins do what those of an idle design would not."""
    if line_pins := [pin for pin in _LINE_PINS if pin in pins]:
        return max(len(changes(pins[pin])) for pin in line_pins)
    column = next((pins[pin] for pin in _STREAMS if pin in pins), None)
    if column is None:  # The roles are not known yet. Any output will do but a forwarded clock.
        moves = [
            (len(changes(c)), c.max()) for n, c in pins.columns.items() if n.startswith("output")
        ]
        return max((count for count, top in moves if top > 1 or count < len(pins) / 4), default=0)
    if every_edge:  # Rows are unevenly spaced, but the changes repeat.
        column = column[changes(column)]
    column = column[SETTLING_ROWS:]
    return min(int(np.count_nonzero(column[rows:] != column[:-rows])) for rows in _IDLE_PERIODS)


def rows_a_line(pins: Block) -> float:
    """About how many rows a line takes; infinite if the pins do not show that."""
    edges = [len(changes(pins[pin])) for pin in _LINE_PINS if pin in pins]
    return 2 * len(pins) / edges[0] if edges and edges[0] else float("inf")
