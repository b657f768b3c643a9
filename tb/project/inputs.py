"""What a design's inputs are given: clocks, resets and steady levels."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from frontporch.models.errors import InputError, one_of

from ..interfaces import names
from ..interfaces.expression import parse_number
from .clocking import Clocking
from .cone import Cone
from .options import Options
from .survey import Survey

Levels = Mapping[str, int]

_MOST_RESETS, _MOST_TURNED = 3, 4
"""How many resets, and how many other inputs, are tried at their other level."""


@dataclass(frozen=True)
class Attempt:
    """The level at which each reset is active, and that of each other input."""

    resets: Levels
    held: Levels


class Inputs:
    """Sorts the inputs into clocks, resets and the rest.

    The output of a module with no body is an input too, once it is stated or if it is a lock.
    """

    def __init__(
        self, survey: Survey, cone: Cone, options: Options, *, link: Callable[[str], int]
    ) -> None:
        self.ports = {port.name: port for port in survey.parsed.ports if port.is_input}
        stated, self._stated_resets = options.clock_hz(), options.reset_levels()
        named = [*(name for name in stated if name), *self._stated_resets, *options.inputs]
        self._locks = [lock for box in survey.boxes for lock in box.locks if lock not in named]
        outputs = [signal for box in survey.boxes for signal in box.outputs]
        self.inner = list({s.name: s for s in outputs if s.name in (*named, *self._locks)}.values())
        self.ports |= {signal.name: signal for signal in self.inner}
        for name in (*self._stated_resets, *options.inputs):
            one_of("input", name, self.ports)
        for name in named:
            if named.count(name) > 1:
                raise InputError(f"{name} is given more than one of --clock, --reset and --set")
        self._set = {name: self._value(name, value) for name, value in options.inputs.items()}
        self._stated_resets |= dict.fromkeys(self._locks, 0)
        free = [name for name in self.ports if name not in (*named, *self._locks)]
        self._asynchronous = survey.asynchronous_resets()
        self.clocking = Clocking(self.ports, free, survey, cone, stated, link=link)
        self._set |= dict.fromkeys(self.clocking.idle, 0)
        free = [name for name in free if name not in (*self.clocking.idle, *self.clocking.ports)]
        self._resets = {
            name: self._asynchronous.get(name, 1 - names.is_active_low(name))
            for name in free
            if name in self._asynchronous or (names.is_reset(name) and survey.is_read(name))
        }
        self._free = [name for name in free if name not in self._resets]
        self._read = [name for name in self._free if survey.is_read(name)]
        resting = {name: self.ones(name) if names.rests_high(name) else 0 for name in self._free}
        self.likeliest = Attempt(self._resets | self._stated_resets, resting | self._set)

    def ones(self, name: str) -> int:
        """The value of an input with every bit high."""
        return (1 << self.ports[name].width) - 1

    def _value(self, name: str, given: int | str) -> int:
        value = parse_number(str(int(given) if isinstance(given, int) else given))
        if value > self.ones(name):
            raise InputError(f"{name} cannot be {given}; use 0 to {self.ones(name)}")
        return value

    def other_polarities(self) -> Iterator[Attempt]:
        """The likeliest attempt with resets turned round, where nothing states their level."""
        unsure = [name for name in self._resets if name not in self._asynchronous][:_MOST_RESETS]
        for flips in list(product((0, 1), repeat=len(unsure)))[1:]:
            turned = {n: self._resets[n] ^ flip for n, flip in zip(unsure, flips, strict=True)}
            yield Attempt({**self.likeliest.resets, **turned}, self.likeliest.held)

    def other_levels(self) -> Iterator[Attempt]:
        """The likeliest attempt with other inputs turned: one may be a reset or an enable."""
        held = self.likeliest.held
        groups = [[name] for name in self._read[:_MOST_TURNED]]
        if len(self._read) > 1:
            groups.append(self._read)
        for group in groups:
            turned = {name: held[name] ^ self.ones(name) for name in group}
            yield Attempt(self.likeliest.resets, {**held, **turned})

    def assumed(self, attempt: Attempt, cone: Cone) -> Iterator[str]:
        """The levels that nobody stated, and that the picture may depend on."""
        if guessed := [f"{name}={attempt.held[name]}" for name in self._read if cone.reaches(name)]:
            levels = ", ".join(guessed)
            yield f"the picture may depend on inputs, held at {levels} (--set changes one)"

    def describe(self, attempt: Attempt) -> Iterator[str]:
        """What was chosen, a line for each kind of input."""
        yield from self.clocking.describe()
        for name, level in attempt.resets.items():
            if name in self._locks:
                yield f"{name} is taken for a PLL's lock: it rises as the reset ends"
                continue
            how = "going by its name"
            if name in self._stated_resets:
                how = "as stated"
            elif name in self._asynchronous:
                how = "going by the edge that the design waits for"
            elif level != self._resets[name]:
                how = "in spite of its name: the design runs only that way"
            yield f"reset {name}, active {('low', 'high')[level]}, {how}"
        if not attempt.resets:
            yield "no reset: registers start at their initial values or at 0, as on an FPGA"
        held = [
            f"{name}={value}{'' if value == usual else ' (the design needs that)'}"
            for (name, value), usual in zip(
                attempt.held.items(), self.likeliest.held.values(), strict=True
            )
            if name not in self.clocking.idle
        ]
        if held:
            yield f"inputs held at {', '.join(held)}; --set changes one"
