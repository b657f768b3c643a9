"""Pin expressions: ports, slices, constants, `~` and concatenations, in Verilog's syntax.

They are parsed into lists of bits and worked out on columns. None reaches a simulator as text.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.models.errors import InputError

WORD = 64
"""The widest column, and so the widest pin. A wider signal travels as several columns."""

_MAX_CHARACTERS = 2000
_MAX_DEPTH = 16
_TOKEN = re.compile(
    r"\s*(\d{1,4}'[bodh][0-9a-f_]{1,80}|-?\d{1,9}|\\\S+"
    r"|[a-z_][\w$]*(?:(?:\[\d{1,9}\])?\.[a-z_][\w$]*)*|[][{}:,~!()])",
    re.ASCII | re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(?:(\d{1,4})?'([bodh])|0([box]))?([0-9a-f][0-9a-f_]{0,299})", re.ASCII | re.IGNORECASE
)
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}


@dataclass(frozen=True)
class Signal:
    """A port or a dumped variable. `bounds` are the left and right of its outermost range."""

    name: str
    width: int = 1
    is_input: bool = False
    bounds: tuple[int, int] | None = None
    unpacked: bool = False

    @property
    def text(self) -> str:
        """The expression for all of it."""
        return (
            self.name if re.fullmatch(r"[A-Za-z_]\w*", self.name, re.ASCII) else f"\\{self.name} "
        )

    def bit_texts(self) -> list[str]:
        """The expression for each of its bits, least significant first; none for an array's."""
        left, right = self.bounds or (self.width - 1, 0)
        if self.width == 1 or abs(left - right) + 1 != self.width:
            return [self.text] if self.width == 1 else []
        way = 1 if left > right else -1
        return [f"{self.text}[{index}]" for index in range(right, left + way, way)]

    def columns(self) -> dict[str, int]:
        """The name and width of each of its columns, least significant first."""
        lows = range(0, self.width, WORD)
        return {column_name(self.name, low): min(WORD, self.width - low) for low in lows}


def column_name(signal: str, bit: int = 0) -> str:
    """The column that holds a bit of a signal."""
    return f"{signal} {bit // WORD}"


class Bit(NamedTuple):
    """One bit of a signal, counted from its least significant. With no signal it is 0."""

    signal: str | None
    place: int
    inverted: bool = False


@dataclass(frozen=True)
class Expression:
    """`bits`, least significant first, and the `text` that they were written as."""

    text: str
    bits: tuple[Bit, ...]

    @property
    def signals(self) -> set[str]:
        """The names of the signals that it reads."""
        return {bit.signal for bit in self.bits if bit.signal}

    def evaluate(self, block: Block) -> tuple[Column, Column | None]:
        """Its value in each row, and its mask of X and Z if it has any. Those bits read as 0."""
        kind = column_type(len(self.bits))
        parts, unknown = [], None
        for position, first, count in self._runs:
            if first.signal:
                name = column_name(first.signal, first.place)
                part = _field(block[name], first.place % WORD, count, kind)
                parts.append(part << position if position else part)
                if name in block.unknown:
                    mask = _field(block.unknown[name], first.place % WORD, count, kind) << position
                    unknown = mask if unknown is None else unknown | mask
        values = reduce(np.bitwise_or, parts) if parts else np.zeros(len(block), kind)
        if self._flips:
            values = values ^ kind.type(self._flips)
        if unknown is None or not unknown.any():
            return values, None
        return values & ~unknown, unknown

    @cached_property
    def _flips(self) -> int:
        return sum(bit.inverted << n for n, bit in enumerate(self.bits))

    @cached_property
    def _runs(self) -> list[tuple[int, Bit, int]]:
        """Each run of neighbours in one column: its position, its first bit and its length."""
        runs, start = [], 0
        for n, (bit, after) in enumerate(zip(self.bits, (*self.bits[1:], None), strict=True)):
            if not after or after[:2] != (bit.signal, bit.place + 1) or after.place % WORD == 0:
                runs.append((start, self.bits[start], n + 1 - start))
                start = n + 1
        return runs


def _field(column: Column, low: int, count: int, kind: np.dtype) -> Column:
    return ((column >> low if low else column) & (1 << count) - 1).astype(kind, copy=False)


def parse_number(text: str) -> int:
    """A whole number, written `12`, `0xC`, `0b1100` or `4'hC`."""
    match = _NUMBER.fullmatch(text.strip())
    try:
        if match:
            size, base = match[1], (match[2] or match[3] or "d").lower()
            value = int(match[4].replace("_", ""), _BASES[base])
            if size is None or max(value.bit_length(), 1) <= int(size):
                return value
    except ValueError:
        pass
    raise InputError(f"cannot read {text[:80]!r} as a number; write it like 12, 0xC or 4'b1100")


def parse_expression(text: str, find: Callable[[str], Signal]) -> Expression:
    """Parse `text`. `find` gives the signal of a name, or raises `InputError`."""
    try:
        return Expression(text.strip(), tuple(_Parser(text, find).whole()))
    except InputError as error:
        hint = "; put a ~ in quotation marks, or the shell expands it" if text[:1] == "/" else ""
        raise InputError(f"cannot use {text[:80]!r} as a pin: {error}{hint}") from None


class _Parser:
    def __init__(self, text: str, find: Callable[[str], Signal]) -> None:
        if len(text) > _MAX_CHARACTERS or _TOKEN.sub("", text).strip():
            raise self._syntax()
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._find = find

    @staticmethod
    def _syntax() -> InputError:
        return InputError("write a port, a slice or a concatenation, such as {out[0], ~out[5:4]}")

    def whole(self) -> list[Bit]:
        bits = self._term(0)
        if self._tokens:
            raise self._syntax()
        return bits

    def _next(self) -> str:
        if not self._tokens:
            raise self._syntax()
        return self._tokens.pop()

    def _accept(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self._tokens.pop())

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            raise self._syntax()

    def _integer(self) -> int:
        token = self._next()
        if not token.lstrip("-").isdigit():
            raise self._syntax()
        return int(token)

    def _term(self, depth: int) -> list[Bit]:
        token = self._next()
        if depth > _MAX_DEPTH:
            raise InputError(f"it is nested more than {_MAX_DEPTH} deep; simplify it")
        if token in ("~", "!"):
            bits = [bit._replace(inverted=not bit.inverted) for bit in self._term(depth + 1)]
            if token == "!" and len(bits) > 1:
                raise InputError("! takes a single bit; use ~ to invert each bit")
        elif token == "(":
            bits = self._term(depth + 1)
            self._expect(")")
        elif token == "{":
            bits = self._concatenation(depth + 1)
        elif token[0].isdigit():
            value = parse_number(token)
            width = int(token.partition("'")[0]) if "'" in token else max(value.bit_length(), 1)
            bits = [Bit(None, 0, bool(value >> n & 1)) for n in range(width)]
        elif token[0].isalpha() or token[0] in "_\\":
            bits = self._selection(self._find(token.removeprefix("\\")))
        else:
            raise self._syntax()
        if not 1 <= len(bits) <= WORD:
            raise InputError(f"it has {len(bits)} bits; use from 1 to {WORD}")
        return bits

    def _concatenation(self, depth: int) -> list[Bit]:
        if self._tokens[-2:-1] == ["{"] and self._tokens[-1].isdigit():
            count = min(self._integer(), WORD + 1)
            bits = self._term(depth) * count
        else:
            bits = self._term(depth)
            while self._accept(","):
                bits = self._term(depth) + bits
        self._expect("}")
        return bits

    def _selection(self, signal: Signal) -> list[Bit]:
        places = range(signal.width)
        left, right = signal.bounds or (signal.width - 1, 0)
        while self._accept("["):
            first = self._integer()
            last = self._integer() if self._accept(":") else first
            self._expect("]")
            count, way = abs(left - right) + 1, 1 if left >= right else -1
            high, low, size = way * (first - right), way * (last - right), len(places) // count
            if not 0 <= low <= high < count:
                raise InputError(
                    f"{signal.name} has [{left}:{right}]; select within that, in order"
                )
            places = places[low * size : (high + 1) * size]
            left, right = len(places) - 1, 0
        if len(places) > WORD:
            raise InputError(f"{signal.name} has {len(places)} bits; select at most {WORD}")
        return [Bit(signal.name, place) for place in places]
