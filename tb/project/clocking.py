"""The clocks that a design is given: on its ports, and from its PLLs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding

from ..interfaces import names
from ..interfaces.expression import Signal
from ..sim.clocks import Clock, exact
from .cone import Cone
from .makers import PLL_INPUT, Maker, Makers, mhz
from .survey import Survey

_WIDEST_RATIO = 4096
_ROUNDED_DIGITS = 4
"""A frequency with fewer digits, such as 25 or 33.3, is taken to be exact."""
_SIMPLEST_TERM = 10
"""The largest numerator or denominator of a ratio that a rounded frequency may stand for."""
_MOST_CASCADED = 8


@dataclass
class _Root:
    """A clock that no other is known to make. `hz` is 0 if nothing states it."""

    hz: float = 0
    whence: str = ""


class Clocking:
    """Finds the clocks that the pins depend on, and their frequencies.

    A frequency comes from a flag, or else from the project's constraints, or else from the
    parameters of the PLL that it feeds.
    """

    def __init__(
        self,
        ports: Mapping[str, Signal],
        free: Sequence[str],
        survey: Survey,
        cone: Cone,
        stated: Mapping[str, float],
        *,
        link: Callable[[str], int],
    ) -> None:
        self._ports, self._survey = ports, survey
        self._makers = Makers(survey.parsed, survey.wiring, cone)
        self.makers = self._makers.needed
        self.findings: list[Finding] = []
        self._roots: dict[str, _Root] = {}
        self._snapped: dict[str, str] = {}
        self._fed = {maker: self._trace(maker) for maker in self.makers}
        self.idle: list[str] = []
        """The ports that are clocks and have no effect on the pins, where another has."""
        self.ports = self._find_ports(stated, free, cone)
        """The ports that run as clocks."""
        self._state_roots(stated)
        self._root_rates = self._snap({n: exact(hz) for n, hz in self._rates(link).items()})
        self.rates = {name: self._root_rates[name] for name in self.ports}
        """The frequency of each clock that runs, in some unit if they are not all known."""
        self._shapes: dict[str, tuple[Fraction, Fraction]] = {}
        for maker, (root, ratio) in self._fed.items():
            self._add_outputs(maker, self._root_rates[root] * ratio)
            if self._roots[root].hz and not maker.family.is_oscillator:
                whence = self._roots[root].whence
                self.findings += maker.findings(self._root_rates[root] * ratio, whence)
        if max(self.rates.values()) > _WIDEST_RATIO * min(self.rates.values()):
            raise InputError(
                f"one clock is over {_WIDEST_RATIO} times another; hold the slow one with --set"
            )
        self.are_known = all(root.hz for root in self._roots.values())
        """Whether `rates` are in hertz."""

    def waves(self) -> dict[str, Clock]:
        """Each clock that runs, in cycles of the fastest."""
        fastest, waves = max(self.rates.values()), {}
        for name, rate in self.rates.items():
            phase, high = self._shapes.get(name, (Fraction(0), Fraction(1, 2)))
            waves[name] = Clock(fastest / rate, phase % 1 * fastest / rate, high)
        return waves

    def outputs(self, maker: Maker) -> dict[int, str]:
        """The name of each output of a PLL that runs."""
        return {index: f"output {index} of {maker.name}" for index in maker.used}

    def _trace(self, maker: Maker, depth: int = 0) -> tuple[str, Fraction]:
        """The root that a PLL is fed from, and its reference as a multiple of that."""
        net, survey = maker.reference, self._survey
        if net and depth < _MOST_CASCADED and (feeding := self._makers.feeding(net)):
            first, ratio = self._trace(feeding[0], depth + 1)
            return first, ratio * feeding[0].output(feeding[1]).ratio / maker.divided_by
        name = next((n for n in self._ports if net and survey.parsed.path(n) == net.path), None)
        if not (name or maker.family.is_oscillator or (net and survey.wiring.is_driven(net))):
            cause = "its input is tied, or is on a wire that nothing drives"
            self.findings.append(PLL_INPUT.broken(f"{maker.what} gets no clock", cause=cause))
        root = self._roots.setdefault(name or maker.name, _Root())
        if not root.hz and maker.plan.reference_hz:
            root.hz, root.whence = (
                float(maker.plan.reference_hz * maker.divided_by),
                f"from {maker.what}",
            )
        return name or maker.name, 1 / maker.divided_by

    def _find_ports(
        self, stated: Mapping[str, float], free: Sequence[str], cone: Cone
    ) -> list[str]:
        survey, asynchronous = self._survey, self._survey.asynchronous_resets()
        for name in filter(None, stated):
            if name not in self._ports and name not in self._roots:
                raise InputError(
                    f"unknown input {name[:80]!r}; use one of: "
                    f"{', '.join({**self._ports, **self._roots})}"
                )
        given = [name for name in stated if name in self._ports]
        single = [n for n in free if self._ports[n].width == 1 and n not in asynchronous]
        named = [n for n in single if names.is_clock(n) or n in survey.parsed.clocks]
        found = [name for name in named if survey.is_read(name)]
        if own := [name for name in found if not names.is_from_a_peripheral(name)]:
            found = own
        found += [name for name in self._roots if name in free and name not in found]
        if not (found or given or self.makers):
            found = [
                name
                for name in survey.clock_inputs()
                if name in free and self._ports[name].width == 1
            ] or named[:1]
        if self.makers or any(map(cone.reaches, [*found, *given])):
            spare = [*found, *(name for name in given if name in self._roots)]
            self.idle = [name for name in spare if not cone.reaches(name)]
        running = [name for name in (*found, *given) if name not in self.idle]
        self._roots = {name: _Root() for name in running} | self._roots
        if not self._roots or ("" in stated and len(self._roots) > 1):
            raise InputError(
                "cannot tell which input is the clock; pass --clock PORT=25.175MHz. "
                f"The candidates are: {', '.join(self._roots or single) or 'none'}"
            )
        for name in running:
            if self._ports[name].width > 1:
                raise InputError(f"{name} has several bits; a clock is a port of one bit")
        return running

    def _state_roots(self, stated: Mapping[str, float]) -> None:
        for name in self._roots:
            if hz := stated.get(name) or stated.get("", 0):
                self._roots[name] = _Root(hz, "as stated")
            elif name in self._survey.parsed.clocks:
                hz, place = self._survey.parsed.clocks[name]
                self._roots[name] = _Root(hz, f"from {place}")

    def _rates(self, link: Callable[[str], int]) -> Mapping[str, float | Fraction]:
        roots = self._roots
        if len(roots) == 1:
            return {name: root.hz or 1.0 for name, root in roots.items()}
        fast = [name for name in roots if link(name)]
        if len(roots) == 2 and len(fast) == 1 and not all(r.hz for r in roots.values()):
            shares = {name: link(name) or 1 for name in roots}
            unit = max(exact(root.hz) / shares[name] for name, root in roots.items())
            self._roots = {name: _Root(float(unit * share)) for name, share in shares.items()}
            return {name: (unit or 1) * share for name, share in shares.items()}
        rates = {name: root.hz or names.named_hz(name) for name, root in roots.items()}
        if not all(rates.values()):
            flags = " ".join(f"--clock {name}=FREQUENCY" for name, hz in rates.items() if not hz)
            raise InputError(
                f"there are several clocks, whose ratio matters; pass {flags}, "
                "or hold one still with --set"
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

    def _add_outputs(self, maker: Maker, reference: Fraction) -> None:
        for index, name in self.outputs(maker).items():
            output = maker.output(index)
            if not 0 < output.high < 1:
                raise InputError(f"{maker.what}: a duty cycle is {float(output.high):g}; use 0.5")
            self.rates[name], self._shapes[name] = (
                reference * output.ratio,
                (output.phase, output.high),
            )

    def describe(self) -> Iterator[str]:
        """What was chosen, a line for each clock."""
        for name, root in self._roots.items():
            rate = f"at {root.hz / 1e6:.12g} MHz" if root.hz else "with no stated frequency"
            if root.whence.startswith("from"):
                rate = f"at {mhz(root.hz)}, {root.whence}"
            elif not root.hz and len(self._roots) > 1 and names.named_hz(name):
                rate = f"at {mhz(names.named_hz(name))}, going by its name"
            yield f"clock {name}, {rate}{self._snapped.get(name, '')}"
        for maker, (first, _) in self._fed.items():
            rates = [self.rates[name] for name in self.outputs(maker).values()]
            texts = (
                mhz(rate)
                if self._roots[first].hz
                else f"{rate / self._root_rates[first]} of {first}"
                for rate in rates
            )
            nominal = ", which is only nominal" if maker.family.is_oscillator else ""
            yield f"{maker.what} gives {' and '.join(texts)}{nominal}"
        for name in self.idle:
            if name not in self._roots:
                yield f"clock {name} is held still, since no video pin depends on it"
