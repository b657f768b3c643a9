"""AMD's Clocking Wizard, as the MMCM or PLL that it configures."""

from .xci import Module, Xci, by_name

_OUTPUTS = 7
_NOT_MODELLED = (
    "USE_DYN_RECONFIG",
    "USE_DYN_PHASE_SHIFT",
    "USE_INCLK_SWITCHOVER",
    "USE_SPREAD_SPECTRUM",
    "USE_CLOCK_SEQUENCING",
    "USE_INCLK_STOPPED",
    "USE_CLKFB_STOPPED",
    "MMCM_CLKOUT4_CASCADE",
)
_INPUT_FIRST = ("5.0", "5.1", "5.2")
"""Later versions have the input clock as their last port."""


def clk_wiz(core: Xci) -> Module:
    """The wizard keeps a PLL's settings under the MMCM's names."""
    for key in _NOT_MODELLED:
        core.choice(key, "false")
    core.choice("FEEDBACK_SOURCE", "FDBK_AUTO")
    primitive = core.choice("PRIMITIVE", "MMCM", "PLL")
    fraction = "_F" if primitive == "MMCM" else ""

    def divider(key: str, *, is_fractional: bool) -> str:
        value = core.number(key)
        return value if is_fractional else str(round(float(value)))

    values = {
        "CLKIN1_PERIOD": core.number("MMCM_CLKIN1_PERIOD"),
        "DIVCLK_DIVIDE": str(core.count("MMCM_DIVCLK_DIVIDE", 1)),
        f"CLKFBOUT_MULT{fraction}": divider("MMCM_CLKFBOUT_MULT_F", is_fractional=bool(fraction)),
        "CLKFBOUT_PHASE": core.number("MMCM_CLKFBOUT_PHASE", "0.0"),
    }
    ports, body = [], ["wire frontporch_feedback;"]
    pins = dict.fromkeys(("CLKFBOUT", "CLKFBIN"), "frontporch_feedback") | {"CLKINSEL": "1'b1"}
    for n in range(_OUTPUTS):
        if not core.is_on(f"CLKOUT{n + 1}_USED", default=n == 0):
            continue
        out, name = f"CLKOUT{n}", core.port(f"CLK_OUT{n + 1}_PORT", f"clk_out{n + 1}")
        ending = fraction if n == 0 else ""
        key = f"MMCM_{out}_DIVIDE{'' if n else '_F'}"
        values[f"{out}_DIVIDE{ending}"] = divider(key, is_fractional=bool(ending))
        values[f"{out}_PHASE"] = core.number(f"MMCM_{out}_PHASE", "0.0")
        values[f"{out}_DUTY_CYCLE"] = core.number(f"MMCM_{out}_DUTY_CYCLE", "0.5")
        pins[out] = name
        buffer = core.choice(
            f"CLKOUT{n + 1}_DRIVES", "BUFG", "BUFH", "Buffer", "No_buffer", "BUFGCE"
        )
        if buffer == "BUFGCE" and not core.is_on("USE_SAFE_CLOCK_STARTUP"):
            pins[out] = free = f"frontporch_{n}"
            ports.append(f"input {name}_ce")
            body.append(f"wire {free}; BUFGCE gate{n} (.O({name}), .CE({name}_ce), .I({free}));")
        ports.append(f"output {name}")
    if core.is_on("USE_RESET", default=True):
        is_low = core.choice("RESET_TYPE", "ACTIVE_HIGH", "ACTIVE_LOW") == "ACTIVE_LOW"
        reset = core.port("RESET_PORT", "resetn" if is_low else "reset")
        ports.append(f"input {reset}")
        pins["RST"] = f"~{reset}" if is_low else reset
    for key, pin, name, direction, default in (
        ("POWER_DOWN", "PWRDWN", "power_down", "input", False),
        ("LOCKED", "LOCKED", "locked", "output", True),
    ):
        if core.is_on(f"USE_{key}", default=default):
            pins[pin] = core.port(f"{key}_PORT", name)
            ports.append(f"{direction} {pins[pin]}")
    clock = core.port("PRIMARY_PORT", "clk_in1")
    is_pair = core.text("PRIM_SOURCE", "").startswith("Differential")
    clocks = [f"{clock}_p", f"{clock}_n"] if is_pair else [clock]
    pins["CLKIN1"] = clocks[0]
    inputs = [f"input {name}" for name in clocks]
    generation = 4 if "uplus" in core.text("ARCHITECTURE", "") else 2
    body.append(f"{primitive}E{generation}_ADV #({by_name(values)}) pll ({by_name(pins)});")
    return inputs + ports if core.version in _INPUT_FIRST else ports + inputs, body
