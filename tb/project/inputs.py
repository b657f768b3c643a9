"""What a design's inputs are given: clocks, resets and steady levels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import permutations, product

from frontporch.models.errors import InputError, one_of

from ..interfaces import names
from ..interfaces.expression import Signal, parse_number
from ..sim.clocks import exact
from .cone import Cone
from .options import Options
from .survey import Survey

Levels = Mapping[str, int]

_BITS_A_WORD = 7
"""On each lane of a link."""
_WIDEST_RATIO = 4096
_MOST_RESETS, _MOST_TURNED = 3, 4
"""How many resets, and how many other inputs, are tried at their other level."""
_ROUNDED_DIGITS = 4
"""A frequency with fewer digits, such as 25 or 33.3, is taken to be exact."""
_SIMPLEST_TERM = 10
"""The largest numerator or denominator of a ratio that a rounded frequency may stand for."""


@dataclass(frozen=True)
class Attempt:
    """The level at which each reset is active, and that of each other input."""

    resets: Levels
    held: Levels


class Inputs:
    """Sorts the inputs into `clocks` (each with its hertz, or 0), resets and the rest."""

    def __init__(
        self, ports: list[Signal], survey: Survey, cone: Cone, options: Options, *, link: bool
    ) -> None:
        self.ports = {port.name: port for port in ports if port.is_input}
        stated, self._stated_resets = options.clock_hz(), options.reset_levels()
        named = [*(name for name in stated if name), *self._stated_resets, *options.inputs]
        for name in named:
            one_of("input", name, self.ports)
            if named.count(name) > 1:
                raise InputError(f"{name} is given more than one of --clock, --reset and --set")
        self._set = {name: self._value(name, value) for name, value in options.inputs.items()}
        free = [name for name in self.ports if name not in named]
        self._asynchronous = survey.asynchronous_resets()
        self._idle: list[str] = []
        """The clocks that were not stated and have no effect on the pins, where another has."""
        self.clocks = self._find_clocks(stated, free, survey, cone)
        self._set |= dict.fromkeys(self._idle, 0)
        free = [name for name in free if name not in self._idle]
        self._snapped: dict[str, str] = {}
        self.rates = self._snap({name: exact(hz) for name, hz in self._rates(link).items()})
        """The clocks' frequencies in some unit, where they are not stated."""
        self._resets = {
            name: self._asynchronous.get(name, 1 - names.is_active_low(name))
            for name in free
            if name not in self.clocks
            and (name in self._asynchronous or (names.is_reset(name) and survey.is_read(name)))
        }
        self._free = [name for name in free if name not in {*self.clocks, *self._resets}]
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

    def _find_clocks(
        self, stated: dict[str, float], free: list[str], survey: Survey, cone: Cone
    ) -> dict[str, float]:
        single = [name for name in free if self.ports[name].width == 1]
        named = [n for n in single if names.is_clock(n) and n not in self._asynchronous]
        found = [name for name in named if survey.is_read(name)]
        if not found and not set(stated) - {""}:
            found = [name for name in survey.clock_inputs() if name in single] or named[:1]
        if any(map(cone.reaches, [*found, *filter(None, stated)])):
            self._idle = [name for name in found if not cone.reaches(name)]
            found = [name for name in found if name not in self._idle]
        clocks = dict.fromkeys(found, 0.0) | {name: hz for name, hz in stated.items() if name}
        if not clocks or ("" in stated and len(clocks) > 1):
            raise InputError(
                "cannot tell which input is the clock; pass --clock PORT=25.175MHz. "
                f"The candidates are: {', '.join(clocks or single) or 'none'}"
            )
        for name in clocks:
            if self.ports[name].width > 1:
                raise InputError(f"{name} has several bits; a clock is a port of one bit")
        return dict.fromkeys(clocks, stated[""]) if "" in stated else clocks

    def _rates(self, link: bool) -> Mapping[str, float | Fraction]:
        rates = {name: hz or names.named_hz(name) for name, hz in self.clocks.items()}
        fast = [name for name in rates if names.is_bit_clock(name)]
        if len(rates) == 1:
            return {name: hz or 1.0 for name, hz in self.clocks.items()}
        if link and len(rates) == 2 and len(fast) == 1 and not all(self.clocks.values()):
            shares = {name: _BITS_A_WORD if name in fast else 1 for name in rates}
            unit = max(exact(hz) / shares[name] for name, hz in self.clocks.items())
            self.clocks = {name: float(unit * share) for name, share in shares.items()}
            return {name: (unit or 1) * share for name, share in shares.items()}
        if not all(rates.values()):
            flags = " ".join(f"--clock {name}=FREQUENCY" for name in rates)
            raise InputError(
                f"there are several clocks, whose ratio matters; pass {flags}, "
                "or hold one still with --set"
            )
        if max(rates.values()) > _WIDEST_RATIO * min(rates.values()):
            raise InputError(
                f"one clock is over {_WIDEST_RATIO} times another; hold the slow one with --set"
            )
        return rates

    def _snap(self, rates: dict[str, Fraction]) -> dict[str, Fraction]:
        """Clocks from one PLL keep a simple ratio, though one was written rounded, as 33.33 is."""
        for name, other in permutations(rates, 2):
            _, digits, exponent = Decimal(str(float(rates[name]))).normalize().as_tuple()
            ratio = (rates[name] / rates[other]).limit_denominator(_SIMPLEST_TERM)
            is_simple = ratio != 1 and ratio.numerator <= _SIMPLEST_TERM
            if is_simple and len(digits) >= _ROUNDED_DIGITS and name not in self._snapped:
                if 0 < abs(ratio * rates[other] - rates[name]) <= 10 ** int(exponent) / 2:
                    rates[name] = ratio * rates[other]
                    self._snapped[name] = f", taken as exactly {ratio} times {other}"
        return rates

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

    def describe(self, attempt: Attempt) -> Iterator[str]:
        """What was chosen, a line for each kind of input."""
        for name, hz in self.clocks.items():
            rate = f"at {hz / 1e6:.12g} MHz" if hz else "with no stated frequency"
            if not hz and len(self.clocks) > 1 and names.named_hz(name):
                rate = f"at {names.named_hz(name) / 1e6:g} MHz, going by its name"
            yield f"clock {name}, {rate}{self._snapped.get(name, '')}"
        for name in self._idle:
            yield f"clock {name} is held still, since no video pin depends on it"
        for name, level in attempt.resets.items():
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
            if name not in self._idle
        ]
        if held:
            yield f"inputs held at {', '.join(held)}; --set changes one"
