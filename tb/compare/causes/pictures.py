"""Finds the likely cause of a difference between frames and the picture that was expected."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.wording import counted

from ..subsampling import ChromaBounds, Leeway
from .colours import Channels, channel_guesses
from .creep import Creep
from .evidence import Evidence, Guess, Suspects, differs, spread

_NAMES = ("r", "g", "b")
_DIAGONAL = 48
"""The longest shift that is found on both axes at once. On one it is half the picture."""

_WORD_PIXELS = (2, 4, 8, 16, 32)
"""How many pixels a word of a font or a frame buffer may hold."""


def _lines_from(source: Callable[[Column], Column], plane: Column) -> Column:
    """`plane`, with each line taken from the one that `source` gives for its number."""
    return plane.take(source(np.arange(len(plane))), axis=0, mode="clip")


def _words_reversed(pixels: int, plane: Column) -> Column:
    """`plane`, with each group of so many `pixels` of a line mirrored."""
    return plane.take(np.arange(plane.shape[1]) ^ (pixels - 1), axis=1, mode="clip")


_REARRANGED: dict[str, Callable[[Column], Column]] = {
    "the picture is upside down": lambda plane: plane[::-1],
    "the picture is mirrored left to right": lambda plane: plane[:, ::-1],
    "the picture is turned by 180 degrees": lambda plane: plane[::-1, ::-1],
    "the odd and even lines are swapped, as by fields in the wrong order": partial(
        _lines_from, lambda line: line ^ 1
    ),
    "each even line is shown twice, as when both fields repeat the first one's rows": partial(
        _lines_from, lambda line: line & ~1
    ),
    "each odd line is shown twice, as when both fields repeat the second one's rows": partial(
        _lines_from, lambda line: line | 1
    ),
    **{
        f"each group of {pixels} pixels is reversed, as when a word is shifted out from the "
        "wrong end": partial(_words_reversed, pixels)
        for pixels in _WORD_PIXELS
    },
}


class PictureDiagnosis:
    """Makes its guesses from the first wrong frame, and tries them on each later one.

    Pictures are three planes of height x width. `widths` are the bits of red, green and blue. The
    design has `unseen` more below them.
    """

    def __init__(
        self, expected: Sequence[Column], widths: Sequence[int], *, unseen: int, leeway: Leeway
    ) -> None:
        self._expected, self._widths = expected, dict(zip(_NAMES, widths, strict=True))
        self._unseen, self._leeway = unseen, leeway
        self._creep = Creep(expected, leeway)
        self._suspects: Suspects | None = None
        self._steady: Suspects | None = None
        """Faults of colour, tried on just the pixels that 4:2:2 leaves as they are."""
        self._last: Block | None = None

    def add(self, number: int, observed: Sequence[Column]) -> None:
        """Take the wrong frame `number`."""
        expected = self._expected
        self._creep.add(number, observed)
        ours, theirs = (
            Block({name: plane.ravel() for name, plane in zip(_NAMES, planes, strict=True)})
            for planes in (expected, observed)
        )
        if theirs == self._last:
            return
        if self._leeway.matrix:
            steady = ChromaBounds.of(expected, self._leeway.matrix).steady
            if not steady.all():
                self._add_steady([p[steady] for p in expected], [p[steady] for p in observed])
        if self._suspects and self._suspects.ruled_out:
            return
        never = np.zeros(len(ours), bool)
        evidence, self._last = Evidence(ours, theirs, never, never, self._leeway.tolerance), theirs
        self._suspects = self._suspects or Suspects(self._guesses(evidence, expected[0].shape[1]))
        self._suspects.examine(evidence)

    def cause(self, frames: int) -> str | None:
        """What would explain every wrong pixel in a run of so many `frames`, if anything."""
        causes = (suspects.cause() for suspects in (self._suspects, self._steady) if suspects)
        return self._creep.cause(frames) or next(filter(None, causes), None)

    def _add_steady(self, expected: Sequence[Column], observed: Sequence[Column]) -> None:
        ours, theirs = (Block(dict(zip(_NAMES, p, strict=True))) for p in (expected, observed))
        never = np.zeros(len(ours), bool)
        evidence = Evidence(ours, theirs, never, never, self._leeway.tolerance)
        if evidence.wrong_rows(_NAMES).any():
            channels = Channels.find(ours, self._widths)
            assert channels
            self._steady = self._steady or Suspects(channel_guesses(evidence, channels))
            self._steady.examine(evidence)

    def _guesses(self, evidence: Evidence, width: int) -> Iterator[Guess]:
        channels = Channels.find(evidence.expected, self._widths)
        assert channels
        yield from channel_guesses(evidence, channels, self._unseen)
        for text, move in _REARRANGED.items():
            yield Guess(text, _NAMES, partial(_rearranged, move, width, self._leeway), local=False)
        for names, subject in (
            (_NAMES, "the picture"),
            *zip(zip(_NAMES), channels.labels, strict=True),
        ):
            for down, right in _fitting_shifts(evidence, names, width):
                test = partial(_shifted, names, down, right, width)
                yield Guess(f"{subject} is shifted {_way(down, right)}", names, test, local=False)


def _way(down: int, right: int) -> str:
    across = f"{'right' if right > 0 else 'left'} by {counted(abs(right), 'pixel')}"
    along = f"{'down' if down > 0 else 'up'} by {counted(abs(down), 'line')}"
    return " and ".join(text for text, amount in ((across, right), (along, down)) if amount)


def _rearranged(
    move: Callable[[Column], Column], width: int, leeway: Leeway, evidence: Evidence
) -> int | None:
    predicted = [move(evidence.expected[name].reshape(-1, width)) for name in _NAMES]
    observed = [evidence.observed[name].reshape(-1, width) for name in _NAMES]
    # Most guesses already fail on a few lines, which is far quicker to find.
    for lines in (spread(np.arange(len(observed[0]))), slice(None)):
        if leeway.wrong([p[lines] for p in predicted], [p[lines] for p in observed]).any():
            return None
    return 0


def _fitting_shifts(evidence: Evidence, names: Sequence[str], width: int) -> list[list[int]]:
    """The shortest shifts, as (down, right), that fit at some of the mismatches and edges."""
    height, wrong = len(evidence) // width, np.flatnonzero(evidence.wrong_rows(names))
    if not len(wrong):
        return []
    near = np.mgrid[-_DIAGONAL : _DIAGONAL + 1, -_DIAGONAL : _DIAGONAL + 1].reshape(2, -1).T
    far = np.arange(_DIAGONAL + 1, max(height, width) // 2 + 1)[:, None]
    shifts = np.concatenate([near, *(far * way for way in ((0, 1), (0, -1), (1, 0), (-1, 0)))])
    shifts = shifts[(2 * abs(shifts) <= (height, width)).all(axis=1) & shifts.any(axis=1)]
    probes = [spread(wrong)]
    for name in names:
        plane = evidence.observed[name]
        for step in (1, width):
            edges = spread(np.flatnonzero(differs(plane[step:], plane[:-step], evidence.tolerance)))
            probes += [edges, edges + step]
    for probe in np.concatenate(probes):
        y, x = (divmod(probe, width) - shifts).T
        missed = np.zeros(len(shifts), bool)
        for name in names:
            source = evidence.expected[name].take(y * width + x, mode="clip")
            missed |= differs(source, evidence.observed[name][probe], evidence.tolerance)
        shifts = shifts[~missed | (y < 0) | (y >= height) | (x < 0) | (x >= width)]
    return list(shifts[np.argsort(abs(shifts).sum(axis=1), kind="stable")[:4]].tolist())


def _shifted(
    names: Sequence[str], down: int, right: int, width: int, evidence: Evidence
) -> int | None:
    """Nothing is predicted at the rim that the picture has left. What stays must not be flat."""

    def part(values: Column, down: int, right: int) -> Column:
        rows, columns = (slice(n, None) if n >= 0 else slice(n) for n in (down, right))
        return values.reshape(-1, width)[rows, columns]

    flat = True
    for name in names:
        seen = part(evidence.observed[name], down, right)
        if differs(seen, part(evidence.expected[name], -down, -right), evidence.tolerance).any():
            return None
        flat &= int(seen.max()) - int(seen.min()) <= evidence.tolerance
    unexplained = evidence.wrong_rows(names)
    part(unexplained, down, right)[:] &= flat
    return int(np.count_nonzero(unexplained))
