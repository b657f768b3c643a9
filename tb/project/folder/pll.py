"""The module that a Makefile's `icepll` or `ecppll` line would write, with the same dividers.

The limits are those that the two tools search within. The tests hold the results against theirs.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .constraints import hertz
from .project import is_name
from .units import Unit

_ICE40_PFD_MHZ, _ICE40_VCO_MHZ = (10, 133), (533, 1066)
_ICE40_FILTER_STEPS_MHZ = (17, 26, 44, 66, 101)
_ECP5_PFD_MHZ, _ECP5_VCO_MHZ, _ECP5_FEEDBACK_MHZ = (3.125, 400), (400, 800), (10, 400)
_ECP5_BEST_VCO_MHZ = 600
_ECP5_OUTPUTS = ("CLKOP", "CLKOS", "CLKOS2", "CLKOS3")
_ECP5_SHORT = {"-n": "--module", "-i": "--clkin", "-o": "--clkout0", "-f": "--file"}
_ECP5_KNOWN = re.compile(
    r"--(module|file|clk(in|out[0-3])(_name)?|phase[1-3]|highres|reset|standby|internal_feedback)"
)


class Pll(NamedTuple):
    """A module that a command would write."""

    name: str
    verilog: str
    input_hz: float


def pll_module(command: str) -> Pll | None:
    """What a shell command would make. None unless it calls a tool with options that are known."""
    call = re.search(r"\b(icepll|ecppll)\s([^;&|>]*+)", command)
    if not call:
        return None
    options, last = {}, ""
    for word in re.findall(r"""[^\s="']+""", call[2]):
        if word.startswith("--"):
            options[last := word] = ""
        elif word.startswith("-"):  # Such as -qm, or -i12.
            flags = re.match(r"-([qmpS]*+)(.?)(.*)", word)
            assert flags
            options |= {f"-{letter}": "" for letter in flags[1] + flags[2]}
            options[last := f"-{flags[2] or flags[1][-1:]}"] = flags[3]
        else:
            options[last] = word
    try:
        return _icepll(options) if call[1] == "icepll" else _ecppll(options)
    except (KeyError, ValueError):
        return None


def _megahertz(text: str) -> float:
    if not (hz := hertz(text, "mhz")):
        raise ValueError(text)
    return hz / 1e6


def _within(value: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
    return (value >= limits[0]) & (value <= limits[1])


def _icepll(options: Mapping[str, str]) -> Pll | None:
    if "-m" not in options or options.keys() - {f"-{letter}" for letter in "iomnfqpS"}:
        return None
    source, wanted = _megahertz(options.get("-i", "12")), _megahertz(options.get("-o", "60"))
    is_simple = "-S" not in options
    divr, divf, divq = np.mgrid[:16, : 128 if is_simple else 64, 1:7].reshape(3, -1)
    pfd = source / (divr + 1)
    vco = pfd * (divf + 1) * (1 if is_simple else 2**divq)
    [legal] = np.nonzero(_within(pfd, _ICE40_PFD_MHZ) & _within(vco, _ICE40_VCO_MHZ))
    best = legal[np.argmin(abs(vco / 2**divq - wanted)[legal])]
    parameters = {
        "FEEDBACK_PATH": '"SIMPLE"' if is_simple else '"NON_SIMPLE"',
        "DIVR": divr[best],
        "DIVF": divf[best],
        "DIVQ": divq[best],
        "FILTER_RANGE": 1 + sum(pfd[best] >= step for step in _ICE40_FILTER_STEPS_MHZ),
    }
    cell, pin = ("PAD", "PACKAGEPIN") if "-p" in options else ("CORE", "REFERENCECLK")
    pins = {pin: "clock_in", "PLLOUTCORE": "clock_out", "LOCK": "locked"}
    pins |= {"RESETB": "1'b1", "BYPASS": "1'b0"}
    name, ports = options.get("-n", "pll"), (["clock_in"], ["clock_out", "locked"])
    return Pll(name, _module(name, ports, f"SB_PLL40_{cell}", parameters, pins), source * 1e6)


def _ecppll(given: Mapping[str, str]) -> Pll | None:
    options = {_ECP5_SHORT.get(flag, flag): value for flag, value in given.items()}
    if not all(map(_ECP5_KNOWN.fullmatch, options)):
        return None
    source, is_fine = _megahertz(options["--clkin"]), "--highres" in options
    vco, (reference, feedback, first, fine) = _ecp5_dividers(
        source, _megahertz(options["--clkout0"]), is_fine=is_fine
    )
    names = [options.get(f"--clkout{n}_name", f"clkout{n}") for n in range(4)]
    # For each of the cell's outputs: its net, its divider and its delay in eighths of a VCO cycle.
    half = 8 * (9 if is_fine else first // 2)
    outputs = {"CLKOP": ("feedback" if is_fine else names[0], first, half)}
    if is_fine:
        outputs["CLKOS"] = names[0], fine, 0
    for n in range(1, 4):
        if f"--clkout{n}" in options and not is_fine:
            divider = int(vco / np.float32(_megahertz(options[f"--clkout{n}"])))
            shift = int(8 * divider * (float(options.get(f"--phase{n}", 0)) % 360) / 360)
            outputs[_ECP5_OUTPUTS[n]] = names[n], divider, half + shift
    controls = {"RST": "reset", "STDBY": "standby"}
    controls = {pin: port for pin, port in controls.items() if f"--{port}" in options}
    parameters: dict[str, object] = {"CLKI_DIV": reference, "CLKFB_DIV": feedback}
    parameters["FEEDBK_PATH"] = '"CLKOP"'
    for pin, parameter in {"RST": "PLLRST_ENA", "STDBY": "STDBY_ENABLE"}.items():
        parameters[parameter] = '"ENABLED"' if pin in controls else '"DISABLED"'
    clock = options.get("--clkin_name", "clkin")
    pins = {"RST": "1'b0", "STDBY": "1'b0", **controls, "CLKI": clock, "LOCK": "locked"}
    pins["CLKFB"] = outputs["CLKOP"][0]
    for pin, (net, divider, eighths) in outputs.items():
        pins[pin] = net
        settings = {"ENABLE": '"ENABLED"', "DIV": divider, "CPHASE": eighths // 8}
        parameters |= {f"{pin}_{key}": value for key, value in settings.items()}
        parameters[f"{pin}_FPHASE"] = eighths % 8
    nets = [net for net, _, _ in outputs.values()][is_fine:]
    name, ports = options.get("--module", "pll"), ([*controls.values(), clock], [*nets, "locked"])
    return Pll(name, _module(name, ports, "EHXPLLL", parameters, pins), source * 1e6)


def _ecp5_dividers(source: float, wanted: float, *, is_fine: bool) -> tuple[float, list[int]]:
    """The VCO's MHz, and the dividers: reference, feedback, CLKOP and the one that gives `wanted`.

    ecppll works in single precision, which decides between settings that are equally good.
    """
    grid = np.mgrid[1:129, 1:81, 1:129].reshape(3, -1).astype(np.float32)
    pfd = np.float32(source) / grid[0]
    vco = pfd * grid[1] * grid[2]
    legal = _within(pfd, _ECP5_PFD_MHZ) & _within(vco, _ECP5_VCO_MHZ)
    if is_fine:
        legal &= _within(vco / grid[2], _ECP5_FEEDBACK_MHZ)
    grid, vco = grid[:, legal], vco[legal, np.newaxis]
    last = np.arange(1, 129, dtype=np.float32)[np.newaxis] if is_fine else grid[2, :, np.newaxis]
    error = abs(vco / last - np.float32(wanted))
    rows, columns = np.nonzero(error == error.min())
    best = np.argmin(abs(vco[rows, 0] - _ECP5_BEST_VCO_MHZ))
    dividers = [int(divider) for divider in grid[:, rows[best]]]
    return vco[rows[best], 0], [*dividers, int(columns[best]) + 1 if is_fine else dividers[2]]


def _module(
    name: str,
    ports: tuple[list[str], list[str]],
    cell: str,
    parameters: Mapping[str, object],
    pins: Mapping[str, str],
) -> str:
    inputs, outputs = ports
    if not all(map(is_name, (name, *inputs, *outputs))):
        raise ValueError(name)
    header = [*(f"input wire {p}" for p in inputs), *(f"output wire {p}" for p in outputs)]
    settings, nets = (", ".join(f".{k}({v})" for k, v in d.items()) for d in (parameters, pins))
    wires = "wire feedback; " * ("feedback" in pins.values() and "feedback" not in outputs)
    return (
        f"module {name} ({', '.join(header)}); {wires}{cell} #({settings}) made ({nets}); endmodule"
    )


def altpll_module(stub: Unit, text: str) -> str | None:
    """The PLL of a stub from Intel's wizard, which keeps all its settings in comments."""
    settings = re.findall(r'Retrieval info: CONSTANT: (\w+) (STRING|NUMERIC) "([\w .-]*)"', text)
    wires = {"inclk0": "input", "areset": "input", "locked": "output"}
    wires |= {f"c{n}": "output" for n in range(5)}
    ports = [port for port in wires if port in stub.ports]
    if ("LPM_TYPE", "STRING", "altpll") not in settings or len(ports) != len(stub.ports):
        return None
    values = ", ".join(
        f".{name.lower()}({value})"
        if value.isdigit() and kind == "NUMERIC"
        else f'.{name.lower()}("{value}")'
        for name, kind, value in settings
    )
    header = ", ".join(f"{wires[port]} {port}" for port in ports)
    inner = "".join(f", .{port}({port})" for port in ports if port in ("areset", "locked"))
    outputs = "".join(f"assign {p} = clocks[{p[1]}]; " for p in ports if p.startswith("c"))
    return (
        f"module {stub.name} ({header}); wire [5:0] clocks; {outputs}"
        f"altpll #({values}) pll (.inclk({{1'b0, inclk0}}), .clk(clocks){inner}); endmodule\n"
    )
