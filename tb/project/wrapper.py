"""The module around a user's design, through which a simulator reaches its ports."""

import re
from collections.abc import Mapping, Sequence

from ..interfaces.expression import Signal
from .parse import Parsed

TOP = "frontporch_top"


def module_name(name: str) -> str:
    """The name under which a module is simulated. Verilator keeps `TOP` for itself."""
    return "TOP_" if name == "TOP" else name


def wrapper(
    parsed: Parsed,
    nets: Mapping[str, str],
    inner: Sequence[Signal],
    forced: Mapping[str, Sequence[str | None]],
    *,
    four_state: bool,
) -> str:
    """The module `TOP`. It has a port for each column that is in `nets`.

    The `inner` inputs are no ports of the design. Each path in `forced` is driven by their
    columns, the lowest first, with None for a bit that is 0.
    """
    ports, body, connections = [], [], []
    for signal in inner:
        ports += [
            f"input wire [{w - 1}:0] {nets[column]}" for column, w in signal.columns().items()
        ]
    for path, columns in forced.items():
        parts = ", ".join(nets[column] if column else "1'b0" for column in reversed(columns))
        body.append(
            f"  assign dut{_escaped(path.removeprefix(parsed.top.hierarchicalPath))} = {{{parts}}};"
        )
    for index, port in enumerate(parsed.ports):
        whole = f"w{index}"
        body.append(f"  wire [{port.width - 1}:0] {whole};")
        low = 0
        for column, width in port.columns().items():
            part, low = f"{whole}[{low + width - 1}:{low}]", low + width
            if net := nets.get(column):
                ports.append(f"{'input' if port.is_input else 'output'} wire [{width - 1}:0] {net}")
                body.append("  assign {} = {};".format(*(part, net)[:: 1 if port.is_input else -1]))
        if port.unpacked:
            body += _array(port, whole)
        connections.append(f".\\{port.name} ({whole}{'_array' if port.unpacked else ''})")
    values = ", ".join(f".{name}({value})" for name, value in parsed.parameters.items())
    name = module_name(parsed.name)
    return "\n".join(
        [
            f"module {TOP} ({', '.join(ports)});",
            "  reg wake;\n  initial #0 wake = 0;" if four_state else "",
            *body,
            f"  \\{name} {f'#({values}) ' if values else ''}dut ({', '.join(connections)});",
            "endmodule\n",
        ]
    )


def _escaped(path: str) -> str:
    """A hierarchical path in which no name can be taken for a keyword."""
    return re.sub(r"\\\S+ |\.([A-Za-z_][\w$]*)", lambda m: f".\\{m[1]} " if m[1] else m[0], path)


def _array(port: Signal, whole: str) -> list[str]:
    """An unpacked array, joined to a vector that has its left element on top."""
    left, right = port.bounds or (0, 0)
    count, way = abs(left - right) + 1, 1 if left >= right else -1
    width = port.width // count
    lines = [f"  wire [{width - 1}:0] {whole}_array [{left}:{right}];"]
    for n in range(count):
        sides = f"{whole}[{n * width} +: {width}]", f"{whole}_array[{right + way * n}]"
        lines.append("  assign {} = {};".format(*sides[:: -1 if port.is_input else 1]))
    return lines
