"""The formulas and the limits of PLLs and oscillators. Their ports are in each vendor's plls.sv."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from frontporch.models.errors import InputError

from ...sim.clocks import exact
from ..tree import as_text

_HALF = Fraction(1, 2)
_MHZ = 10**6
_UNITS = {"mhz": _MHZ, "khz": 10**3, "hz": 1, "ps": 1, "ns": 10**3, "": 1}


class Parameters:
    """Those of one instance of a cell. What cannot be used is refused by name."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Fraction:
        value = self._values[name].value
        if isinstance(value, str) or getattr(value, "hasUnknown", False):
            raise self.refusal(name, "is no number")
        return exact(value) if isinstance(value, float) else Fraction(int(value))

    def divider(self, name: str) -> Fraction:
        """A number that must be above 0."""
        if self[name] <= 0:
            raise self.refusal(name, f"is {self[name]}, and must be above 0")
        return self[name]

    def text(self, name: str) -> str:
        """A string, in small letters."""
        return as_text(self._values[name]).lower()

    def quantity(self, name: str, unit: str = "") -> Fraction:
        """Hertz or picoseconds from a string such as "25.2 MHz", or from a number."""
        is_real = isinstance(self._values[name].value, float)
        text = "" if is_real else self.text(name)
        if match := re.fullmatch(r"(-?\d+(?:\.\d*)?) *(|[mk]?hz|[pn]s)", text):
            return Fraction(match[1]) * _UNITS[match[2] or unit]
        if len(text) > 1 and text.isascii() and text.isprintable():
            raise self.refusal(name, f"is {text!r}, which is no number")
        return self[name] * _UNITS[unit]

    def choice(self, name: str, choices: Mapping[str, Any]) -> Any:
        """What a string stands for."""
        if self.text(name) not in choices:
            modelled = ", ".join(choices)
            raise self.refusal(name, f"is {self.text(name)!r}, and what is modelled is {modelled}")
        return choices[self.text(name)]

    def only(self, pattern: str, *usual: str | int) -> None:
        """Refuse any other value for the parameters whose names fit."""
        for name in filter(re.compile(pattern).fullmatch, self._values):
            if isinstance(usual[0], str):
                self.choice(name, dict.fromkeys(map(str, usual)))
            elif self[name] not in usual:
                raise self.refusal(name, f"is {self[name]}, and what is modelled is {usual[0]}")

    @staticmethod
    def refusal(name: str, why: str) -> InputError:
        """The error for one parameter."""
        return InputError(f"{name} {why}")


@dataclass(frozen=True)
class Output:
    """A clock of `ratio` times the reference. It is late by `phase` and `high`, in its periods."""

    ratio: Fraction
    phase: Fraction = Fraction(0)
    high: Fraction = _HALF


@dataclass(frozen=True)
class Plan:
    """What a cell makes. An output that is turned off is None."""

    outputs: Sequence[Output | None]
    reference_hz: Fraction = Fraction(0)
    """What the cell is set up for; 0 if it does not say."""
    vco: Fraction = Fraction(0)
    """As a multiple of the reference."""


@dataclass(frozen=True)
class Family:
    """One kind of cell. `vco_mhz` is the range of its fastest speed grade, from `source`."""

    plan: Callable[[Parameters], Plan]
    vco_mhz: tuple[int, int] | None = None
    source: str | None = None
    is_oscillator: bool = False
    unless: str | None = None
    """A port that takes the place of its clock, if anything drives that."""


def _from_period_ns(period: Fraction) -> Fraction:
    return 10**9 / period if period > 0 else Fraction(0)


def _amd_pll(p: Parameters) -> Plan:
    p.only(r"SS_EN", "false")
    p.only(r"IS_\w+_INVERTED", 0)

    def divider(name: str) -> Fraction:
        return p.divider(f"{name}_F" if f"{name}_F" in p else name)

    vco = divider("CLKFBOUT_MULT") / p.divider("DIVCLK_DIVIDE")
    if "CLK_FEEDBACK" in p and p.choice("CLK_FEEDBACK", {"clkfbout": False, "clkout0": True}):
        vco *= divider("CLKOUT0_DIVIDE")
    feedback = vco / divider("CLKFBOUT_MULT")
    outputs = [Output(feedback)]
    for n in (n for n in range(7) if f"CLKOUT{n}_PHASE" in p):
        ratio = vco / divider(f"CLKOUT{n}_DIVIDE")
        if n == 4 and "CLKOUT4_CASCADE" in p and p.text("CLKOUT4_CASCADE") == "true":
            ratio /= divider("CLKOUT6_DIVIDE")
        # A late feedback makes every output early.
        degrees = p[f"CLKOUT{n}_PHASE"] - p["CLKFBOUT_PHASE"] * ratio / feedback
        outputs.append(Output(ratio, degrees / 360, p[f"CLKOUT{n}_DUTY_CYCLE"]))
    period = p["CLKIN1_PERIOD" if "CLKIN1_PERIOD" in p else "CLKIN_PERIOD"]
    return Plan(outputs, _from_period_ns(period), vco)


def _dcm(p: Parameters) -> Plan:
    base = _HALF if p.text("CLKIN_DIVIDE_BY_2") == "true" else Fraction(1)
    shift = p["PHASE_SHIFT"] / 256 if p.text("CLKOUT_PHASE_SHIFT") != "none" else Fraction(0)
    synthesized = p.divider("CLKFX_MULTIPLY") / p.divider("CLKFX_DIVIDE")
    shapes = (
        (1, 0),
        (1, Fraction(1, 4)),
        (2, 0),
        (1 / p.divider("CLKDV_DIVIDE"), 0),
        (synthesized, 0),
    )
    outputs = [Output(base * ratio, phase + shift * ratio) for ratio, phase in shapes]
    return Plan(outputs, _from_period_ns(p["CLKIN_PERIOD"]))


def _dcm_clkgen(p: Parameters) -> Plan:
    p.only("SPREAD_SPECTRUM", "none")
    ratio = p.divider("CLKFX_MULTIPLY") / p.divider("CLKFX_DIVIDE")
    outputs = [Output(ratio), Output(ratio / p.divider("CLKFXDV_DIVIDE"))]
    return Plan(outputs, _from_period_ns(p["CLKIN_PERIOD"]))


def _intel_output(ratio: Fraction, hz: Fraction, shift_ps: Fraction, percent: Fraction) -> Output:
    # Quartus takes the nearest eighth of a VCO period, and its picoseconds are rounded.
    return Output(ratio, (shift_ps * ratio * hz / 10**12).limit_denominator(360), percent / 100)


def _altpll(p: Parameters) -> Plan:
    p.only("m|spread_frequency", 0)
    p.only("primary_clock", "inclk0")
    hz = 10**12 / p.divider("inclk0_input_frequency")
    outputs = [
        _intel_output(
            p.divider(f"clk{n}_multiply_by") / p.divider(f"clk{n}_divide_by"),
            hz,
            p.quantity(f"clk{n}_phase_shift"),
            p[f"clk{n}_duty_cycle"],
        )
        if p.text(f"port_clk{n}") != "port_unused"
        else None
        for n in range(7)
    ]
    return Plan(outputs, hz)


def _altera_pll(p: Parameters) -> Plan:
    if not (hz := p.quantity("reference_clock_frequency", "mhz")):
        raise p.refusal("reference_clock_frequency", "is not given")
    ratios = [p.quantity(f"output_clock_frequency{n}", "mhz") / hz for n in range(18)]
    # The frequencies are rounded to a hertz, though their ratios are those of whole dividers.
    first = next(filter(None, ratios), Fraction(1))
    ratios = [first * (ratio / first).limit_denominator(512) for ratio in ratios]
    outputs = [
        _intel_output(ratio, hz, p.quantity(f"phase_shift{n}"), p[f"duty_cycle{n}"])
        if ratio
        else None
        for n, ratio in enumerate(ratios)
    ]
    return Plan(outputs, hz)


def _ice40(p: Parameters) -> Plan:
    p.only(r"ENABLE_ICEGATE\w*|TEST_MODE", 0)
    shift_register = 7 if p["SHIFTREG_DIV_MODE"] else 4
    divider = Fraction(2) ** int(p["DIVQ"])
    loops = {
        "simple": 1 / divider,
        "delay": 1,
        "phase_and_delay": shift_register,
        "external": p["EXTERNAL_DIVIDE_FACTOR"],
    }
    made = (p["DIVF"] + 1) / (p["DIVR"] + 1) * p.choice("FEEDBACK_PATH", loops)
    selects = {
        "genclk": Output(made),
        "genclk_half": Output(made / 2),
        "shiftreg_0deg": Output(made / shift_register),
        "shiftreg_90deg": Output(made / shift_register, Fraction(1, shift_register)),
    }
    if "PLLOUT_SELECT" in p:
        return Plan([p.choice("PLLOUT_SELECT", selects)], vco=made * divider)
    ports = "PLLOUT_SELECT_PORTA", "PLLOUT_SELECT_PORTB"
    outputs = [p.choice(port, selects) if port in p else Output(Fraction(1)) for port in ports]
    return Plan(outputs, vco=made * divider)


def _ehxpll(p: Parameters) -> Plan:
    p.only(r"FRACN_ENABLE|VCO_BYPASS_\w+", "disabled")
    p.only(r"PREDIVIDER_MUX\w+", 0)
    names = "CLKOP", "CLKOS", "CLKOS2", "CLKOS3"
    paths = {f"{way}{name[3:].lower()}": name for name in names for way in ("clk", "int_")}
    paths |= {f"int_div{letter}": name for letter, name in zip("abcd", names, strict=True)}
    feedback = p.choice("FEEDBK_PATH", paths)
    vco = p.divider("CLKFB_DIV") * p.divider(f"{feedback}_DIV") / p.divider("CLKI_DIV")

    def output(name: str, letter: str) -> Output | None:
        mux = f"OUTDIVIDER_MUX{letter}"
        if p.choice(
            mux if mux in p else f"{mux}2", {f"div{letter.lower()}": False, "refclk": True}
        ):
            return Output(Fraction(1))
        late = sum(
            sign * (p[f"{one}_CPHASE"] + p[f"{one}_FPHASE"] / 8)
            for sign, one in ((1, name), (-1, feedback))
        )
        divider = p[f"{name}_DIV"]
        is_on = p.text(f"{name}_ENABLE") == "enabled" and divider > 0
        return Output(vco / divider, late / divider) if is_on else None

    hz = p.quantity("FREQUENCY_PIN_CLKI", "mhz") if "FREQUENCY_PIN_CLKI" in p else Fraction(0)
    return Plan(list(map(output, names, "ABCD")), hz, vco)


def _gowin(p: Parameters) -> Plan:
    p.only(r"DYN_(I|FB|O)DIV_SEL", "false")
    p.only("CLKFB_SEL", "internal")
    made, reference = (p["FBDIV_SEL"] + 1) / (p["IDIV_SEL"] + 1), Output(Fraction(1))
    sixteenths = {f"{n:04b}": Fraction(n, 16) for n in range(16)}
    shifted = Output(made)
    if p.text("DYN_DA_EN") != "true":
        high = p.choice("DUTYDA_SEL", sixteenths) or _HALF
        shifted = Output(made, p.choice("PSDA_SEL", sixteenths), high)
    outputs = {"CLKOUT": Output(made), "CLKOUTP": shifted}
    for name, divider in (("CLKOUTD", p.divider("DYN_SDIV_SEL")), ("CLKOUTD3", 3)):
        source = p.choice(f"{name}_SRC", {"clkout": outputs["CLKOUT"], "clkoutp": shifted})
        outputs[name] = Output(source.ratio / divider, source.phase / divider)
    for name in ("CLKOUT", "CLKOUTP", "CLKOUTD"):
        outputs[name] = reference if p.text(f"{name}_BYPASS") == "true" else outputs[name]
    return Plan(list(outputs.values()), p.quantity("FCLKIN", "mhz"), made * p["ODIV_SEL"])


def _oscillator(hz: Callable[[Parameters], Fraction | int]) -> Family:
    return Family(lambda p: Plan([Output(Fraction(1))], Fraction(hz(p))), is_oscillator=True)


def _gowin_oscillator_hz(p: Parameters) -> Fraction:
    is_gw1n_4 = "DEVICE" in p and re.fullmatch(r"gw1n(r|rf)?-4[a-d]?", p.text("DEVICE"))
    return (210 if is_gw1n_4 else 250) * _MHZ / p.divider("FREQ_DIV")


_UNISIM = "AMD's Unisim models"
_GOWIN = Family(_gowin, (320, 1250), "Apicula's gowin_pll, over all its devices")
_ICE40 = Family(_ice40, (533, 1066), "IceStorm's icepll")
FAMILIES: Mapping[str, Family] = {
    **dict.fromkeys(("MMCME2_BASE", "MMCME2_ADV"), Family(_amd_pll, (600, 1600), _UNISIM)),
    **dict.fromkeys(("PLLE2_BASE", "PLLE2_ADV"), Family(_amd_pll, (800, 2133), _UNISIM)),
    "MMCME4_ADV": Family(_amd_pll, (800, 1600), _UNISIM),
    "PLL_BASE": Family(_amd_pll),
    **dict.fromkeys(("DCM", "DCM_SP"), Family(_dcm)),
    "DCM_CLKGEN": Family(_dcm_clkgen),
    "altpll": Family(_altpll),
    "altera_pll": Family(_altera_pll),
    **{f"SB_PLL40_{form}": _ICE40 for form in ("CORE", "PAD", "2_PAD", "2F_CORE", "2F_PAD")},
    "EHXPLLL": Family(_ehxpll, (400, 800), "Project Trellis's ecppll"),
    "EHXPLLJ": Family(_ehxpll),
    **dict.fromkeys(("rPLL", "PLLVR", "PLL"), _GOWIN),
    "DVI_TX_Top": Family(lambda p: Plan([Output(Fraction(5))]), unless="I_serial_clk"),
    "SB_HFOSC": _oscillator(
        lambda p: p.choice("CLKHF_DIV", {f"0b{n:02b}": 48 * _MHZ >> n for n in range(4)})
    ),
    "SB_LFOSC": _oscillator(lambda p: 10_000),
    "OSCG": _oscillator(lambda p: 310 * _MHZ / p.divider("DIV")),
    "OSCH": _oscillator(lambda p: p.quantity("NOM_FREQ", "mhz")),
    **dict.fromkeys(("OSC", "OSCZ"), _oscillator(_gowin_oscillator_hz)),
}
