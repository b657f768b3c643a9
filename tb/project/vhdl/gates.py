"""What each of GHDL's combinational gates does, as a Verilog expression of its output's width."""

from collections.abc import Callable

from .loops import SIGNALS
from .netlist import Gate, Net, Unsupported, constant

_LONGEST_LITERAL = 1024
"""In bits. Both simulators have a limit."""

_WIDEST_SHIFT = 64
"""A shift gives no X for an index past the end, but is slow for a wide vector."""
_INDEXES = ("memidx", "addidx", "address", "index_add", "index_sub")
_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_EXPRESSIONS = {
    "not": "~{0}",
    "and": "{0} & {1}",
    "or": "{0} | {1}",
    "xor": "{0} ^ {1}",
    "nand": "~({0} & {1})",
    "nor": "~({0} | {1})",
    "xnor": "~({0} ^ {1})",
    "red_and": "&{0}",
    "red_or": "|{0}",
    "red_xor": "^{0}",
    "neg": "-{0}",
    "abs": "$signed({0}) < 0 ? -{0} : {0}",
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "umul": "{0} * {1}",
    "smul": "$signed({0}) * $signed({1})",
    "udiv": "{0} / {1}",
    "sdiv": "$signed({0}) / $signed({1})",
    "umod": "{0} % {1}",
    "srem": "$signed({0}) % $signed({1})",
    # VHDL's mod has the sign of its right operand.
    "smod": "$signed({0}) % $signed({1}) + $signed("
    "$signed({0}) % $signed({1}) != 0 && ($signed({0}) < 0) != ($signed({1}) < 0) ? {1} : {zero})",
    "umin": "{0} < {1} ? {0} : {1}",
    "umax": "{0} > {1} ? {0} : {1}",
    "smin": "$signed({0}) < $signed({1}) ? {0} : {1}",
    "smax": "$signed({0}) > $signed({1}) ? {0} : {1}",
    "lsl": "{0} << {1}",
    "lsr": "{0} >> {1}",
    "asr": "$signed({0}) >>> {1}",
    "rol": "{0} << {1} % {width} | {0} >> {width} - {1} % {width}",
    "ror": "{0} >> {1} % {width} | {0} << {width} - {1} % {width}",
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    **{f"u{name}": f"{{0}} {sign} {{1}}" for name, sign in _COMPARISONS.items()},
    **{f"s{name}": f"$signed({{0}}) {sign} $signed({{1}})" for name, sign in _COMPARISONS.items()},
    "mux2": "{0} ? {2} : {1}",
    "mux4": "{0} == 2'd0 ? {1} : {0} == 2'd1 ? {2} : {0} == 2'd2 ? {3} : {4}",
    "tri": "{0} ? {1} : {width}'bz",
    "memidx": "{0} * {number}",
    "addidx": "{0} + {1}",
}


def literal(digits: str) -> str:
    """Binary digits as a Verilog constant."""
    if len(digits) > _LONGEST_LITERAL:
        starts = range(0, len(digits), _LONGEST_LITERAL)
        return "{" + ", ".join(literal(digits[at : at + _LONGEST_LITERAL]) for at in starts) + "}"
    digits = digits or "0"
    return (
        f"{len(digits)}'b{digits}" if digits.strip("01") else f"{len(digits)}'h{int(digits, 2):x}"
    )


def width_of(net: Net) -> int:
    """An index gets 32 bits, since GHDL's own width may not hold the sum of two."""
    is_index = net.driver.kind in _INDEXES and not net.driver.is_instance
    return 32 if is_index else max(net.width, 1)


def expression(gate: Gate, name: Callable[[Net], str]) -> str:
    """A gate's output. `name` gives a net's name, or the literal of a constant."""
    inputs, width = gate.inputs, gate.output.width
    number = gate.numbers[0] if gate.numbers else 0

    def bits(net: Net, low: int, count: int) -> str:
        if digits := constant(net):
            return literal(digits[net.width - low - count :][:count])
        if count == net.width:
            return name(net)
        return f"{name(net)}[{low}]" if count == 1 else f"{name(net)}[{low + count - 1}:{low}]"

    match gate.kind:
        case _ if not width:
            return "1'b0"
        case kind if kind in SIGNALS:
            return name(inputs[0])
        case "extract" | "utrunc" | "strunc":
            return bits(inputs[0], number, width)
        case "uextend" | "sextend" if not inputs[0].width:
            return literal("0" * width)
        case "uextend":
            return f"{{{width - inputs[0].width}'b0, {name(inputs[0])}}}"
        case "sextend":
            sign = bits(inputs[0], inputs[0].width - 1, 1)
            return f"{{{{{width - inputs[0].width}{{{sign}}}}}, {name(inputs[0])}}}"
        case "concat2" | "concat3" | "concat4" | "concatn":
            return "{" + ", ".join(name(net) for net in inputs if net.width) + "}"
        case "pmux":
            select, default, *choices = inputs
            # GHDL gives a `case` that covers every value an X for the rest.
            rest = literal("0" * width) if default.driver.kind == "const_X" else name(default)

            def one_of(low: int, count: int) -> str:
                """A tree, since a ROM that is written as a `case` would make too deep a chain."""
                if count == 1:
                    return name(choices[low])
                half = count // 2
                lower, upper = one_of(low, half), one_of(low + half, count - half)
                return f"(|{bits(select, low, half)} ? {lower} : {upper})"

            return f"|{name(select)} ? {one_of(0, len(choices))} : {rest}"
        case "address":
            return " + ".join(f"{name(n)} * {k}" for n, k in zip(inputs, gate.numbers, strict=True))
        case "index_add" | "index_sub":
            terms = (f"32'd{n.driver.numbers[0]}" if constant(n) else name(n) for n in inputs)
            return _EXPRESSIONS[gate.kind.removeprefix("index_")].format(*terms)
        case "dyn_extract" if inputs[0].width > _WIDEST_SHIFT and not constant(inputs[0]):
            return f"{name(inputs[0])}[{name(inputs[1])} + {number} +: {width}]"
        case "dyn_extract":
            return f"{name(inputs[0])} >> {name(inputs[1])} + {number}"
        case "dyn_insert" | "dyn_insert_en":
            whole, part, index, *enable = map(name, inputs)
            mask = literal(("1" * inputs[1].width).zfill(width))
            new = f"{whole} & ~({mask} << {index} + {number}) | {part} << {index} + {number}"
            return f"{enable[0]} ? {new} : {whole}" if enable else new
        case kind if kind in _EXPRESSIONS:
            zero = literal("0" * width)
            return _EXPRESSIONS[kind].format(
                *map(name, inputs), width=width, number=number, zero=zero
            )
    raise Unsupported(gate, f"GHDL makes a `{gate.kind}` gate of this, which is not simulated")
