"""Reads the files from which vendors' tools fill a memory: .mif, Intel HEX and .coe."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from frontporch.models.errors import InputError

from .memory import Image, Span, memory_image

_Run = tuple[int, int, Sequence[int], int]
"""An address, how many words to fill from it, the words (which repeat), and a file offset."""

_MIF_RADIXES = {"BIN": 2, "OCT": 8, "DEC": 10, "UNS": 10, "HEX": 16}
_MIF_ENTRY = re.compile(r"\s*+(?:\[\s*+(\w++)\s*+\.\.\s*+(\w++)\s*+\]|(\w++))\s*+:([^;:]*+);")
_DATA, _END, _SEGMENT, _LINEAR = 0, 1, 2, 4
"""The types of Intel HEX record. The others give a program's start."""
_MAX_REFILLS = 8
"""How many times over a file's ranges may fill the memory."""


class _BadTextError(Exception):
    """Its arguments are an offset in the file, and what is wrong there."""


@lru_cache(maxsize=16)  # Each trial of a design loads its memories again.
def init_image(text: str, name: str, span: Span) -> Image:
    """What a cell loads from the file `name`. A file of bare words is read as `$readmemh` would."""
    suffix = name.rpartition(".")[2].lower()
    if suffix == "mif" and re.fullmatch(r"[01\s]*", text):  # As Vivado writes it.
        return memory_image(text, name, 1, span)
    if suffix == "mif":
        runs = _mif(text)
    elif suffix == "coe":
        runs = _coe(text)
    elif text.lstrip().startswith(":"):
        runs = _intel_hex(text, span.width)
    else:
        return memory_image(text, name, 4, span)

    def place(offset: int) -> str:
        return f"{name}:{text.count(chr(10), 0, offset) + 1}"

    size, mask = span.last - span.first + 1, (1 << span.width) - 1
    words, end, filled = [0] * size, 0, 0
    notes, warnings = dict[str, str](), dict[str, str]()
    try:
        for address, count, values, offset in runs:
            kept = max(0, min(count, size - address))
            if kept < count:
                remarks = (
                    warnings if any(values[kept:] if count == len(values) else values) else notes
                )
                if "long" not in remarks:
                    remarks["long"] = (
                        f"{place(offset)}: the memory ends after {size} words, "
                        "so those at higher addresses are left out"
                    )
            if "wide" not in warnings and (max(values) > mask or min(values) < ~(mask >> 1)):
                warnings["wide"] = (
                    f"{place(offset)}: a word does not fit in the memory's {span.width} bits, "
                    "so its upper bits are lost"
                )
            words[address : address + kept] = [values[n % len(values)] for n in range(kept)]
            end, filled = max(end, address + kept if kept else 0), filled + kept
            if filled > _MAX_REFILLS * size:
                raise _BadTextError(
                    offset, "the same addresses are filled over and over; give each once"
                )
    except _BadTextError as error:
        raise InputError(f"{place(error.args[0])}: {error.args[1]}") from None
    if not filled:
        raise InputError(f"{name}:1: it has no word for this memory; write the contents there")
    if filled < size:
        notes["short"] = f"{name} fills {filled} of the memory's {size} words"
    # Quartus clears the rest, and Vivado leaves it at the core's own default.
    lines = [f"{word & mask:x}" for word in (words[:end] if suffix == "coe" else words)]
    image = "\n".join([f"@{span.first:x}", *lines, ""])
    return Image(image, tuple(notes.values()), tuple(warnings.values()))


def _blank(comment: re.Match[str]) -> str:
    return re.sub(r".", " ", comment[0])


def _number(word: str, radix: int, offset: int) -> int:
    try:
        return int(word, radix)
    except ValueError:
        why = f"{word[:40]!r} is not a number in radix {radix}; correct it or the radix"
        raise _BadTextError(offset, why) from None


def _mif(text: str) -> Iterator[_Run]:
    text = re.sub(r"--.*|%[^%]*%", _blank, text)
    start = re.search(r"(?i)\bCONTENT\s+BEGIN\b", text)
    if not start:
        raise _BadTextError(0, "there is no CONTENT BEGIN; write it before the words of a .mif")
    radixes = {"ADDRESS": 16, "DATA": 16}
    for setting in re.finditer(r"(?i)\b(ADDRESS|DATA)_RADIX\s*=\s*(\w+)", text[: start.start()]):
        if setting[2].upper() not in _MIF_RADIXES:
            why = f"{setting[2][:40]!r} is not a radix; use {', '.join(_MIF_RADIXES)}"
            raise _BadTextError(setting.start(), why)
        radixes[setting[1].upper()] = _MIF_RADIXES[setting[2].upper()]
    offset = start.end()
    while (entry := _MIF_ENTRY.match(text, offset)) and entry[4].strip():
        here, offset = entry.start(4), entry.end()
        values = [_number(word, radixes["DATA"], here) for word in entry[4].split()]
        first = _number(entry[1] or entry[3], radixes["ADDRESS"], here)
        last = _number(entry[2], radixes["ADDRESS"], here) if entry[2] else first + len(values) - 1
        if last < first:
            raise _BadTextError(here, "the range runs backwards; put the lower address first")
        yield first, last - first + 1, values, here
    rest = text[offset:].lstrip()
    if not re.match(r"(?i)END\b", rest):
        raise _BadTextError(len(text) - len(rest), "expected `address : data;` or END; correct it")


def _coe(text: str) -> Iterator[_Run]:
    """A semicolon ends a statement, and the rest of its line is a comment."""
    text = re.sub(r"(?m)^[ \t]*+;.*|(?<=;)(?![ \t]*+\w++[ \t]*+=).*", _blank, text)
    radix = re.search(r"(?i)\b(?:memory_initialization_)?radix\s*=\s*(2|10|16)\b", text)
    vector = re.search(r"(?i)\bmemory_initialization_vector\s*=([^;]*)", text)
    if not radix or not vector:
        why = "state memory_initialization_radix (2, 10 or 16) and memory_initialization_vector"
        raise _BadTextError(0, f"this is not a memory's .coe; {why}")
    address, offset = 0, vector.start(1)
    for line in vector[1].split("\n"):
        if values := [_number(w, int(radix[1]), offset) for w in line.replace(",", " ").split()]:
            yield address, len(values), values, offset
        address, offset = address + len(values), offset + len(line) + 1


def _intel_hex(text: str, width: int) -> Iterator[_Run]:
    """As Quartus reads it: an address counts words, and a word's highest byte comes first."""
    base, size = 0, -(-width // 8)
    for line in re.finditer(r"\S+", text):
        record = b""
        if re.fullmatch(r":(?:[0-9A-Fa-f]{2}){5,260}", line[0]):
            record = bytes.fromhex(line[0][1:])
        if not record or record[0] != len(data := record[4:-1]):
            raise _BadTextError(
                line.start(), "this is not an Intel HEX record; write the file again"
            )
        if sum(record) % 256:
            raise _BadTextError(
                line.start(), "the record's checksum is wrong; write the file again"
            )
        if record[3] == _END:
            return
        if record[3] in (_SEGMENT, _LINEAR):
            base = int.from_bytes(data) << (4 if record[3] == _SEGMENT else 16)
        elif record[3] == _DATA and data:
            values = [int.from_bytes(data[n : n + size]) for n in range(0, len(data), size)]
            yield base + int.from_bytes(record[1:3]), len(values), values, line.start()
