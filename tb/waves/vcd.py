"""The header of a VCD file: who wrote it, and what it declares.

Analysers write headers that pywellen refuses or misreads, with spaces in names or a scope of no
kind. Such a file is read from a copy with a regular header, and its names are taken from here.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from .files import WaveFile, decoded
from .wave import UNITS_S, Variable
from .writers import SIMULATOR, Writer, stated_rate_hz, writer_of

_TIME = re.compile(rb"(?m)^#(-?\d{1,19})")
_REGULAR_NAME = re.compile(r"\\.*|[^\s/|:\[]+(?:::[^\s/|:\[]+)*(?: ?\[.*)?")
_BIT = re.compile(r"(\w+) ?\[(\d{1,6})\]")
_NOT_BITS = ("real", "realtime", "shortreal", "real_parameter", "string", "event")
_START_LINES = 4096
"""The lines after the header in which the first time, and a writer's comments, are sought."""


def commands(lines: Iterable[bytes]) -> Iterator[tuple[str, list[str]]]:
    """Each command's keyword and words, up to and including `$enddefinitions`."""
    words: list[str] = []
    for line in lines:
        for word in decoded(line).split():
            if word == "$end" and words:
                yield words[0], words[1:]
                if words[0] == "$enddefinitions":
                    return
                words = []
            elif words or word.startswith("$"):
                words.append(word)


@dataclass(kw_only=True)
class Header:
    """`variables` and `codes` are by the order of declaration. Only bits are `variables`."""

    variables: dict[int, Variable] = field(default_factory=dict)
    codes: list[tuple[str, int, str]] = field(default_factory=list)
    """The type, the width and the identifier code of every variable."""
    tick_s: float = 0
    rate_hz: float = 0
    writer: Writer = SIMULATOR
    first_time: int = 0
    is_regular: bool = True
    """Whether it is a simulator's, and as the standard has it."""


def read_header(file: WaveFile) -> Header:
    """Refuses a file whose header is not whole."""
    lines = (line for chunk in file.whole_lines() for line in chunk.splitlines())
    header, keyword = Header(), ""
    scopes: list[str] = []
    said = []
    for keyword, words in commands(lines):
        if keyword == "$scope":
            scopes.append("_".join(words[1:] or words))
            header.is_regular &= len(words) <= 2
        elif keyword in ("$upscope", "$unscope"):
            del scopes[-1:]
            header.is_regular &= keyword == "$upscope"
        elif keyword == "$var":
            _declare(header, ".".join(filter(None, scopes)), words, file)
        elif keyword == "$timescale":
            if scale := re.fullmatch(r"(\d{1,30}(?:\.\d+)?)([munpf]?s)", "".join(words)):
                header.tick_s = float(scale[1]) * UNITS_S[scale[2]]
                header.is_regular &= scale[1].isdigit()
        elif keyword in ("$version", "$comment"):
            said.append(" ".join([keyword, *words]))
    if keyword != "$enddefinitions":
        raise file.refusal("its header has no $enddefinitions", "name a VCD whose header is whole")
    # Questa declares a signal again for each `vcd add` that names it.
    once = {(v, header.codes[n][2]): n for n, v in reversed(header.variables.items())}
    header.variables = {n: header.variables[n] for n in sorted(once.values())}
    start = b"\n".join(islice(lines, _START_LINES))
    said += re.findall(r"\$comment\s[^$]*", decoded(start))
    if not said and header.variables:
        said = [f"$var {variable.name}" for variable in header.variables.values()]
    header.writer, header.rate_hz = writer_of("\n".join(said)), stated_rate_hz("\n".join(said))
    header.first_time = int(first[1]) if (first := _TIME.search(start)) else 0
    header.is_regular &= header.writer == SIMULATOR and header.first_time >= 0
    header.is_regular &= not _has_scattered_bits(header.variables)
    return header


def _has_scattered_bits(variables: dict[int, Variable]) -> bool:
    """Whether the bits of some bus are not declared in a row, so that pywellen cannot join them."""
    last: dict[tuple[str, str], tuple[int, int]] = {}
    for number, variable in variables.items():
        if variable.width == 1 and (bit := _BIT.fullmatch(variable.name)):
            bus, index = (variable.scope, bit[1]), int(bit[2])
            if bus in last and last[bus] not in ((number - 1, index - 1), (number - 1, index + 1)):
                return True
            last[bus] = number, index
    return False


def _declare(header: Header, scope: str, words: list[str], file: WaveFile) -> None:
    if len(words) < 4 or not re.fullmatch(r"[0-9]{1,9}", words[1]):
        shown = " ".join(["$var", *words])[:80]
        raise file.refusal(f"{shown!r} lacks a width, a code or a name", "write the file again")
    kind, width, code, name = words[0], int(words[1]), words[2], " ".join(words[3:])
    if width and kind not in _NOT_BITS:
        header.variables[len(header.codes)] = Variable(scope, name, width)
    header.codes.append((kind, width, code))
    header.is_regular &= bool(_REGULAR_NAME.fullmatch(name))


def regular_copy(file: WaveFile, header: Header) -> Iterator[bytes]:
    """The file with its variables named v0, v1 and so on, and with no time before 0."""
    for number, (kind, width, code) in enumerate(header.codes):
        kind = kind if kind in _NOT_BITS else "wire"
        yield f"$var {kind} {width} {code} v{number} $end\n".encode()
    yield b"$enddefinitions $end\n#0\n" if header.first_time <= 0 else b"$enddefinitions $end\n"
    chunks, start = file.whole_lines(), b""
    for chunk in chunks:
        start += chunk
        if end := re.search(rb"\$enddefinitions\s+\$end", start):
            start = start[end.end() :]
            break
    for chunk in chain([start], chunks):
        if header.first_time < 0:
            chunk = _TIME.sub(lambda time: b"#%d" % (int(time[1]) - header.first_time), chunk)
        yield chunk
