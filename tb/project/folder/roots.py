"""The modules that no other holds, and what speaks for each as the top."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from ...interfaces.expression import Signal
from ...interfaces.names import guess_role, words
from .constraints import Constraints
from .index import Index
from .units import Unit

_LINK = re.compile(r"(?i)tmds|hdmi|dvi(?![a-z]{3})|gpdi|lvds")
_SYNCS = frozenset(("hsync", "vsync", "de", "lval", "fval", "lanes"))
_COLOURS = frozenset(("r", "g", "b", "rgb"))
_LONGEST_NAME = 80
_PINNED = 0.75
"""The share of a board's top's ports that its constraints name, at least."""


class Video(IntEnum):
    """How much of a video output a module has."""

    NONE = 0
    SYNCS = 1
    INSIDE = 2
    """Its own pins may be named for their header, but it holds a module with video pins."""
    PICTURE = 3


class Evidence(NamedTuple):
    """What speaks for a root, the weightiest first."""

    has_video: bool
    is_current: bool
    is_pinned: bool
    video: Video
    is_called_top: bool
    is_tested: bool

    def __str__(self) -> str:
        reasons = {
            "has video pins": self.video in (Video.SYNCS, Video.PICTURE),
            "holds a module with video pins": self.video is Video.INSIDE,
            "has the ports that the constraints name": self.is_pinned,
            "is called top": self.is_called_top,
            "has a test bench": self.is_tested,
        }
        return " and ".join(text for text, holds in reasons.items() if holds) or "is not a copy"


def ranked_roots(
    index: Index, among: Sequence[Unit], constraints: Sequence[Constraints]
) -> list[tuple[Evidence, Unit]]:
    """The modules of `among` that no design holds, the likeliest top first.

    One with no outputs is a test bench. It holds nothing, and nor does an old copy or a wrapper
    for simulation, if there is a whole design besides.
    """
    designs = [unit for unit in among if not (unit.is_bench or unit.is_encrypted)]
    designs = [unit for unit in designs if not index.is_stub(unit)] or designs
    pinned = {u for u in designs if any(pinned_share(u, one) >= _PINNED for one in constraints)}
    current = [unit for unit in designs if not index.is_aside(unit.path)]
    if any(unit in pinned or _own_video(unit) is Video.PICTURE for unit in current):
        used = set(index.below(*current))
        designs = [unit for unit in designs if unit in used]
    benches = (unit for unit in among if unit.is_bench)
    tested = {name.lower() for unit in benches for name in index.instances(unit)}
    held = {
        child
        for unit in designs
        for name in index.instances(unit)
        for child in index.named(name, unit)
        if child.name != unit.name
    }
    ranked = []
    for unit in [unit for unit in designs if unit not in held] or designs or among[:1]:
        video = video_of(index, unit)
        evidence = Evidence(
            has_video=video > Video.NONE,
            is_current=not index.is_aside(unit.path),
            is_pinned=unit in pinned,
            video=video,
            is_called_top="top" in words(unit.name),
            is_tested=unit.name.lower() in tested,
        )
        ranked.append((evidence, unit))
    return sorted(ranked, key=lambda entry: entry[0], reverse=True)


def video_of(index: Index, unit: Unit) -> Video:
    """What a module's ports show of video, or else those of the modules in it."""
    own = _own_video(unit)
    if own is Video.NONE and any(map(_own_video, index.below(unit))):
        return Video.INSIDE
    return own


def pinned_share(unit: Unit, constraints: Constraints) -> float:
    """The share of a module's ports to which a file gives pins."""
    return sum(port.lower() in constraints.ports for port in unit.ports) / max(len(unit.ports), 1)


def _own_video(unit: Unit) -> Video:
    roles = set(map(_role, unit.outputs))
    if "link" in roles or (roles & _SYNCS and roles & _COLOURS):
        return Video.PICTURE
    return Video.SYNCS if roles & _SYNCS else Video.NONE


@cache
def _role(port: str) -> str:
    """A port's role, as far as it matters here. `active` alone is too vague to mean video."""
    guess = guess_role(Signal(port[:_LONGEST_NAME], 1, False))
    if guess and (guess.role in ("hsync", "vsync", *_COLOURS) or not guess.is_unsure):
        if guess.role in _SYNCS | _COLOURS:
            return guess.role
    return "link" if _LINK.search(port) else ""
