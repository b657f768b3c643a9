"""The PLLs and oscillators of a design, and what feeds each."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, Rule

from .cells.plls import FAMILIES, Family, Output, Parameters, Plan
from .cells.remarks import cell_around, named
from .cone import Cone
from .parse import Parsed
from .wiring import Net, Wiring

PLL_INPUT = Rule("pll-input", "A PLL gets a clock, of the frequency that it is set up for.")
PLL_RANGE = Rule("pll-vco-range", "A PLL's VCO runs within its range.", None, "warning")

_SAME_RATE = 0.01
"""Periods in a cell's parameters are rounded, so a reference within this share is the same."""


@dataclass(frozen=True, eq=False)
class Maker:
    """One cell. `path` is that of its `frontporch_pll`, and `name` its own from the top."""

    path: str
    name: str
    what: str
    count: int
    family: Family
    plan: Plan
    reference: Net | None
    """Where its input comes from, through wires, gates and dividers; None if it is a constant."""
    divided_by: Fraction
    used: list[int]
    """The outputs that the pins depend on."""

    def output(self, index: int) -> Output:
        """One that the design takes a clock from."""
        output = self.plan.outputs[index] if index < len(self.plan.outputs) else None
        if output is None:
            raise InputError(f"{self.what}: output {index} is used, and is not enabled; enable it")
        return output

    def findings(self, reference_hz: Fraction, whence: str) -> Iterator[Finding]:
        """What is wrong with it at that reference."""
        due_hz, limits = self.plan.reference_hz, self.family.vco_mhz
        if due_hz and abs(reference_hz / due_hz - 1) > _SAME_RATE:
            ratios = (self.output(index).ratio for index in self.used)
            gives = " and ".join(f"{mhz(r * reference_hz)} for {mhz(r * due_hz)}" for r in ratios)
            yield PLL_INPUT.broken(
                f"{self.what} is set up for {mhz(due_hz)} and gets {mhz(reference_hz)} ({whence}), "
                f"so it gives {gives or 'other clocks'}",
                severity="warning",
                measured=float(reference_hz),
                expected=float(due_hz),
                cause="it was generated for another board, or the stated clock is wrong",
            )
        vco_hz = self.plan.vco * reference_hz
        if limits and not limits[0] * (1 - 1e-4) <= vco_hz / 10**6 <= limits[1] * (1 + 1e-4):
            yield PLL_RANGE.broken(
                f"{self.what} runs its VCO at {mhz(vco_hz)}; the range is {limits[0]} to "
                f"{limits[1]} MHz",
                measured=float(vco_hz),
                source=self.family.source,
                cause="the dividers do not suit this input, and the PLL may never lock",
            )


def mhz(hz: Fraction | float) -> str:
    """A frequency in a message."""
    return f"{float(hz) / 1e6:.6g} MHz"


class Makers:
    """Reads a cell's parameters only when it is asked for, so an idle one is never refused."""

    def __init__(self, parsed: Parsed, wiring: Wiring, cone: Cone) -> None:
        self._parsed, self._wiring, self._cone = parsed, wiring, cone
        self._hearts, self._dividers = (
            {one.hierarchicalPath: one for one in wiring.instances if one.definition.name in names}
            for names in (["frontporch_pll"], ["frontporch_divider", "frontporch_gate"])
        )
        self._read: dict[str, Maker] = {}
        self.needed = [
            self._maker(path)
            for path in self._hearts
            if Net(f"{path}.made") in cone or Net(f"{path}.locked") in cone
            if not self._is_replaced(path)
        ]

    def feeding(self, net: Net) -> tuple[Maker, int] | None:
        """The cell and the number of the output, if `net` is one."""
        path, _, port = net.path.rpartition(".")
        is_output = port == "clocks" and path in self._hearts
        return (self._maker(path), net.bit or 0) if is_output else None

    def _is_replaced(self, path: str) -> bool:
        cell = self._hearts[path].parentScope.containingInstance.parentInstance
        if not (port := FAMILIES[cell.definition.name].unless):
            return False
        origin, _ = self._wiring.origin(Net(f"{cell.hierarchicalPath}.{port}", 0))
        return origin is not None and self._wiring.is_driven(origin)

    def _maker(self, path: str) -> Maker:
        if path not in self._read:
            self._read[path] = self._make(self._hearts[path])
        return self._read[path]

    def _make(self, heart: Any) -> Maker:
        parsed, path = self._parsed, heart.hierarchicalPath
        cell = heart.parentScope.containingInstance.parentInstance
        what, family = named(parsed, cell_around(parsed, cell)), FAMILIES[cell.definition.name]
        values = {one.name: one.value for one in (*parsed.attributes(cell), *cell.body.parameters)}
        try:
            plan = family.plan(Parameters(values))
        except InputError as error:
            raise InputError(
                f"{what}: {error}; add a file with your own model of the cell"
            ) from None
        count = heart.body.find("made").type.bitWidth
        used = [n for n in range(count) if Net(f"{path}.made", n) in self._cone]
        # An output that is turned off stays low, as on the chip.
        used = [n for n in used if n < len(plan.outputs) and plan.outputs[n]]
        used = used or [n for n, output in enumerate(plan.outputs) if output][:1]
        reference, divided_by = self._source(Net(f"{path}.reference", 0))
        name = cell.hierarchicalPath.removeprefix(f"{parsed.top.hierarchicalPath}.")
        return Maker(path, name, what, count, family, plan, reference, divided_by, used)

    def _source(self, net: Net) -> tuple[Net | None, Fraction]:
        """The clock that `net` is made of by vendors' cells, and what they divide it by."""
        origin, divided_by = self._wiring.origin(net)[0], Fraction(1)
        for _ in self._dividers:  # No more steps than that, should they form a ring.
            path = origin.path.removesuffix(".out") if origin else ""
            if path not in self._dividers:
                break
            if halves := self._dividers[path].body.find("HALVES"):
                divided_by *= Fraction(int(halves.value.value), 2)
            origin = self._wiring.origin(Net(f"{path}.clock", 0))[0]
        return origin, divided_by
