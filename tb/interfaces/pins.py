"""An interface, and the signals that play its roles."""

from collections.abc import Mapping
from dataclasses import dataclass

from frontporch.models.block import Block
from frontporch.models.channel_link.layout import SLOTS

from . import names
from .expression import Expression
from .link import is_serial


@dataclass(frozen=True)
class Pins:
    """The expression for each role that a design has."""

    interface: str
    roles: Mapping[str, Expression]
    named: frozenset[str] = frozenset()
    """The roles that were found, and not stated."""
    unsure: frozenset[str] = frozenset()
    """Those whose names leave their meaning or their polarity open."""
    guessed: frozenset[str] = frozenset()
    """Those that go by nothing but the order of the pins."""
    on_both_edges: bool = False
    """Whether some pin is known to move with both edges of a clock."""

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    @property
    def signals(self) -> set[str]:
        """The names of the signals that are read."""
        return {name for pin in self.roles.values() for name in pin.signals}

    @property
    def widths(self) -> dict[str, int]:
        """The bits of each role."""
        return {role: len(pin.bits) for role, pin in self.roles.items()}

    @property
    def is_serial(self) -> bool:
        """Whether there are lanes that carry one bit at a time."""
        return is_serial(self.widths)

    def bit_clock_ratio(self, name: str) -> int:
        """How many times the word clock a clock of this name runs at, beside these pins; or 0."""
        if self.interface == "tmds":
            return names.tmds_clock_ratio(name)
        may_be_link = "lanes" in self or not self.interface
        return SLOTS if may_be_link and names.is_bit_clock(name) else 0

    @property
    def needs_every_edge(self) -> bool:
        """Whether the pins must be seen at both edges of every clock, and not once a cycle."""
        return self.is_serial or "pixel_clock" in self or self.on_both_edges

    def read(self, block: Block) -> Block:
        """A column for each role, from the columns of the signals."""
        values = {role: pin.evaluate(block) for role, pin in self.roles.items()}
        return Block(
            {role: column for role, (column, _) in values.items()},
            {role: mask for role, (_, mask) in values.items() if mask is not None},
        )

    def __str__(self) -> str:
        return ", ".join(f"{role}={pin.text}" for role, pin in self.roles.items())
