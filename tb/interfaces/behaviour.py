"""What each output of a design does, for finding the pins whose names do not say what they are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block, Column

from .expression import Signal
from .rows import TICK, changes
from .sync_times import Edges, measure_any


@dataclass(frozen=True)
class Recognised:
    """The expression for each of some `roles`, and `why`. Those in `guessed` go by their order."""

    roles: Mapping[str, str]
    why: str
    guessed: frozenset[str] = frozenset()


def role_of(signal: Signal) -> str:
    """The column in which `Behaviour` takes a signal. No interface has such a role."""
    return f"output {signal.name}"


class Behaviour:
    """Keeps every change of some `signals`. `named` has the roles that their names gave."""

    def __init__(
        self,
        signals: Sequence[Signal],
        named: Mapping[str, str],
        *,
        are_pins: bool,
        ticks_per_s: float,
    ) -> None:
        self.ticks_per_s = ticks_per_s
        """0 unless the times are known to be real ones."""
        self.signals, self.named = signals, named
        self.are_pins = are_pins
        """Whether the signals are all pins, and not the insides of a design."""
        self.is_complete = False
        """Whether no more rows will come."""
        self.rows = 0
        self._changes: dict[str, list[tuple[Column, Column]]] = {s.name: [] for s in signals}

    def watch(self, block: Block) -> None:
        """Take the next rows, which have `role_of` each signal."""
        self.rows += len(block)
        for signal in self.signals if len(block) else ():
            column = block[role_of(signal)]
            rows = np.append(0, changes(column))
            self._changes[signal.name].append((block[TICK][rows], column[rows]))

    def history(self, signal: Signal) -> tuple[Column, Column]:
        """The times at which a signal was first seen and at which it changed, and its values."""
        times, values = map(np.concatenate, zip(*self._changes[signal.name], strict=True))
        rows = np.append(0, changes(values))
        self._changes[signal.name] = [(times[rows], values[rows])]
        return times[rows], values[rows]

    def bits(self, signals: Sequence[Signal] | None = None) -> Edges:
        """The edges of every bit, by its expression, in the order of the ports and from bit 0."""
        edges = Edges(())
        for signal in self.signals if signals is None else signals:
            times, values = self.history(signal)
            for place, text in enumerate(signal.bit_texts()):
                levels = values >> place & 1
                edges.add(text, int(levels[0]), times[changes(levels)])
        return edges

    def named_pins_made_a_field(self) -> bool:
        """Whether the syncs that were found by name have run for so long that no pin is new."""
        bits = self.bits()
        pins = {role: text for role, text in self.named.items() if text in bits}
        times = measure_any(bits.renamed(pins))
        return bool(times and times.half_lines)

    def buses(self, width: int) -> dict[str, Column]:
        """The values that each bus of `width` bits goes through. So many lone bits are a bus."""
        found = {s.text: self.history(s)[1] for s in self.signals if s.width == width}
        single = [signal for signal in self.signals if signal.width == 1]
        if len(single) == width:
            bits = self.bits(single)
            times = np.unique(np.concatenate(bits.times()))
            levels = [bits.level_at(s.text, times) << n for n, s in enumerate(single)]
            found[concatenation([s.text for s in single])] = np.sum(levels, axis=0)
        return {text: values for text, values in found.items() if len(values)}


def concatenation(texts: Sequence[str]) -> str:
    """The expression for some others side by side, the first lowest."""
    return texts[0] if len(texts) == 1 else f"{{{', '.join(reversed(texts))}}}"
