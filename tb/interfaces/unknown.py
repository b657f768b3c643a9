"""X and Z on a bus that no display sees."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block
from frontporch.models.display.pins import unknown_pin
from frontporch.models.finding import Finding

_SETTLING_CYCLES = 1024
"""A bus may be X for so long, while its pipeline fills or a test bench holds its reset."""


class UnknownBus:
    """Given each block in turn, it yields a finding for each of `roles` that is X or Z there."""

    def __init__(self, *roles: str) -> None:
        self._roles, self._cycles = roles, 0

    def __call__(self, block: Block) -> Iterator[Finding]:
        start, self._cycles = self._cycles, self._cycles + len(block)
        for role in block.unknown.keys() & self._roles:
            cycles = start + np.flatnonzero(block.unknown[role])
            if len(cycles := cycles[cycles >= _SETTLING_CYCLES]):
                yield unknown_pin(role, int(cycles[0]), len(cycles))
