"""What an interface is: its roles, how its pins are recognised, and its receiver."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from .behaviour import Behaviour, Recognised
from .expression import Signal
from .receiver import Receiver, Setup
from .rows import COLOURS

CLOCKING = ("pixel_clock", "enable")
"""The roles that say when the other pins are read. Every interface has them."""

COLOUR_BITS: Mapping[str, Sequence[int]] = dict.fromkeys(COLOURS, range(1, 17))


def single_bits(*roles: str) -> dict[str, Sequence[int]]:
    """Roles that are one bit each."""
    return dict.fromkeys(roles, (1,))


@dataclass(frozen=True, kw_only=True)
class Interface:
    """One wire format. It knows no simulator, and no kind of file."""

    name: str
    roles: Mapping[str, Sequence[int]]
    """The widths that each role may have."""
    needs: Sequence[Sequence[str]]
    """The sets of roles, any one of which is enough."""
    is_named: Callable[[set[str], set[str]], bool]
    """Whether pins that are named for these roles, with these words in their names, are its."""
    pinout: Callable[[Sequence[Signal]], Mapping[str, str]] | None = None
    """Finds its pins by their names taken together, where no name has a role by itself."""
    recognise: Callable[[Behaviour], Recognised | None] | None = None
    """Finds its pins by what they do, where their names do not say."""
    fit: Callable[[Mapping[str, int]], Mapping[str, Sequence[int]]] | None = None
    """The roles that pins of these widths need besides, with theirs; none if they rule one out."""
    maps: Collection[str] = ()
    """What `--map` may be."""
    receiver: Callable[[Setup], Receiver]
