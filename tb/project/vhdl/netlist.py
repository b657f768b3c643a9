"""Reads the netlist that `ghdl --synth --out=dump` prints.

GHDL 2.0's own Verilog is not used: it loses signs, the default of a `case` and initial values.
Only the generics of components are taken from it, since the dump does not show them.
"""

import re
from dataclasses import dataclass, field

_NET = re.compile(r"\{n(\d+)w(\d+)\}")
_PLACE = re.compile(r"# (.*):(\d+):(\d+)")

Place = tuple[str, int, int]
"""A file, a line and a column."""


@dataclass(eq=False)
class Net:
    """A bus with one driver. Bit 0 is the rightmost."""

    number: int
    width: int
    driver: "Gate" = field(init=False, repr=False)
    readers: list["Gate"] = field(default_factory=list, repr=False)


@dataclass(eq=False)
class Gate:
    """One of GHDL's gates, or an instance of a module."""

    kind: str
    name: str
    place: Place | None
    is_instance: bool
    numbers: list[int] = field(default_factory=list)
    """A gate's parameters."""
    generics: dict[str, str] = field(default_factory=dict)
    """A component's, as binary digits."""
    pins: dict[str, Net | None] = field(default_factory=dict)
    outputs: dict[str, Net] = field(default_factory=dict)

    @property
    def inputs(self) -> list[Net]:
        """The nets that it reads, in order."""
        return [net for net in self.pins.values() if net]

    @property
    def output(self) -> Net:
        """The first output."""
        return next(iter(self.outputs.values()))


@dataclass
class Module:
    """An entity with its generics set or, if it has no gates, a component that has no entity."""

    name: str
    generics: dict[str, str] = field(default_factory=dict)
    """A component's, each with its kind: integer, real, string, time.ps or vector."""
    widths: dict[str, int] = field(default_factory=dict)
    gates: list[Gate] = field(default_factory=list)
    """The first stands for the outside: it drives the inputs, and reads the outputs."""


def read_netlist(dump: str) -> list[Module]:
    """The modules, with the top first."""
    modules: list[Module] = []
    nets: dict[str, Net] = {}
    place: Place | None = None
    owner = ""

    def net(text: str) -> Net | None:
        found = _NET.search(text)
        return found and nets.setdefault(found[1], Net(int(found[1]), int(found[2])))

    def pin_name(text: str) -> str:
        text = text.strip()
        is_port = gate.is_instance and text.startswith(owner)
        return _port(text.removeprefix(owner)) if is_port else _plain(text)

    start = re.search(r"^  module \{m\d+\} \\", dump, re.MULTILINE)
    for line in dump[start.start() if start else 0 :].split("\n"):
        word, _, rest = line.strip().partition(" ")
        depth = len(line) - len(line.lstrip())
        match depth, word:
            case 2, "module":
                modules.append(module := Module(_plain(rest.split(" ", 1)[1])))
            case 4, "parameter":
                name, kind = rest.split(": pval.")
                module.generics[_plain(name)] = kind
            case 4, "input" | "output" if port := re.fullmatch(
                r"(.*?)(?:\[(\d+):0\]|(\[\?\]))?;", rest
            ):
                module.widths[_port(port[1])] = 0 if port[3] else int(port[2] or 0) + 1
            case 4, "#" if found := _PLACE.search(line):
                place = found[1], int(found[2]), int(found[3])
            case 4, "instance":
                name, kind = re.split(r"\{i\d+\}: ", rest)
                module.gates.append(gate := Gate(_plain(kind), _plain(name), place, kind[0] != "$"))
                place, owner = None, f"{name}."
            case 6, "parameters" if gate.is_instance:
                gate.generics = dict.fromkeys(re.findall(r"(\w+)=", rest), "")
            case 6, "parameters":
                gate.numbers = [int(one.rpartition("=")[2]) for one in rest.split()]
            case 6, "input":
                pin, _, source = rest.partition("{p")
                gate.pins[pin_name(pin)] = read = net(source)
                if read:
                    read.readers.append(gate)
            case 6, "outputs":
                for one in re.findall(r".*?\}", rest):
                    if driven := net(one):
                        gate.outputs[pin_name(one.partition("{")[0])] = driven
                        driven.driver = gate
    return modules


def read_generics(verilog: str, modules: list[Module]) -> None:
    """Fill in each component's generics from GHDL's Verilog, which has them in the same order."""
    kinds: dict[str, dict[str, str]] = {}
    for module in modules:  # Components of one name may be declared in several ways.
        module.generics |= kinds.setdefault(module.name, {})
        kinds[module.name] = module.generics
    texts = dict(re.findall(r"^module (\S+)\n(.*?)^endmodule", verilog, re.MULTILINE | re.DOTALL))
    for module in modules:
        gates = [gate for gate in module.gates[1:] if gate.generics]
        maps = re.findall(
            r"^  (?! |gate_)\S+ #\(\n(.*?\)\))$", texts.get(module.name, ""), re.M | re.S
        )
        for gate, text in zip(gates, maps, strict=True):
            gate.generics = dict(re.findall(r"\.(\w+)\((?:\d+'b)?\"*(\w*)", text))


def constant(net: Net) -> str | None:
    """The digits 0, 1, z and x of a constant net, from the left."""
    gate, width = net.driver, net.width
    match "" if gate.is_instance else gate.kind:
        case "const_X" | "const_Z" | "const_0" | "const_1":
            return gate.kind[-1].lower() * width
        case "const_UB32" | "const_bit":
            return _digits(gate.numbers).zfill(width)[-width:]
        case "const_SB32":
            digits = _digits(gate.numbers)
            return digits.rjust(width, digits[0])[-width:]
        case "const_UL32" | "const_log":
            pairs = zip(_digits(gate.numbers[::2]), _digits(gate.numbers[1::2]), strict=True)
            digits = "".join("zx"[int(bit)] if odd == "1" else bit for bit, odd in pairs)
            return digits.zfill(width)[-width:]
    return None


def initial_value(net: Net | None, width: int) -> str:
    """The digits that an FPGA starts with, which has no 'U'."""
    if net is None:
        return "0" * width
    gate = net.driver
    if digits := constant(net):
        return re.sub("[xz]", "0", digits)
    if gate.kind == "extract":
        whole = initial_value(gate.inputs[0], gate.inputs[0].width)
        return whole[len(whole) - gate.numbers[0] - width :][:width]
    if gate.kind.startswith("concat"):
        return "".join(initial_value(part, part.width) for part in gate.inputs if part.width)
    if gate.kind in ("signal", "isignal"):
        return initial_value(gate.inputs[-1], width)
    raise Unsupported(gate, "this initial value is not a constant; give it one, or a reset")


class Unsupported(Exception):
    """What a gate does cannot be simulated faithfully."""

    def __init__(self, gate: Gate, why: str) -> None:
        super().__init__(why)
        self.gate = gate


def _digits(words: list[int]) -> str:
    return "".join(f"{word:032b}" for word in reversed(words))


def _port(name: str) -> str:
    """A port's name. A record's field is `port[field]`, as GHDL has it only in the top."""
    port, *fields = map(_plain, name.split("."))
    return port + "".join(f"[{one}]" for one in fields)


def _plain(name: str) -> str:
    """The last part of a name such as `\\block.\\signal`, `%12.$o` or `\\port[field]`."""
    return name.strip().rpartition(".")[2].lstrip("\\$%")
