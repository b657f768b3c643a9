"""Tells the forms of wave file apart, and reads their bytes however they are packed or encoded."""

import codecs
import contextlib
import gzip
import io
import os
import re
import zlib
from collections.abc import Generator, Iterator
from pathlib import Path

from frontporch.models.errors import InputError

from ..interfaces.capture import Deadline
from ..project.files import existing

MAX_UNPACKED_BYTES = 4 << 30
CHUNK_BYTES = 1 << 20

_GZIP = b"\x1f\x8b"
_SUFFIXES = {".vcd": "vcd", ".fst": "fst", ".ghw": "ghw", ".csv": "csv", ".tsv": "csv", ".sr": "sr"}
_STARTS = {
    "ghw": rb"GHDLwave",
    "fst": rb"\0{7}\x01\x49|\xfe\0[\s\S]{15}\x1f\x8b",
    "vcd": rb"\s*(META .*\s+)?\$(date|version|timescale|comment|scope|var)\s",
    "csv": rb"; CSV,? generated|#Digilent|Sample in Buffer|Time ?[\[(]s[\])]|Groups:",
}
"""How each form begins. The content counts before the name."""
_EXPORTS = {
    ".sal": ("a Saleae Logic 2 capture", "File > Export Raw Data, as CSV"),
    ".logicdata": ("a Saleae Logic 1 capture", "Options > Export Data, as CSV or VCD"),
    ".dsl": ("a DSView capture", "File > Export, as VCD or CSV"),
    ".dwf3work": ("a WaveForms workspace", "File > Export in the Logic window, as CSV"),
    ".ila": ("a Vivado ILA archive", "write_hw_ila_data -csv_file"),
    ".stp": ("a Signal Tap set-up", "File > Export, as CSV or VCD"),
    ".wlf": ("a ModelSim or Questa log", "wlf2vcd"),
    ".wdb": ("a Vivado simulator database", "open_vcd and log_vcd"),
    ".fsdb": ("a Verdi database", "fsdb2vcd"),
    ".vpd": ("a VCS database", "vpd2vcd"),
}
"""Forms that only their own tool reads, and how it writes one that is read here."""
_OTHER_PACKING = rb"PK\x03\x04|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def is_wave_file(path: Path) -> bool:
    """Whether `path` is meant as waves, by its name or its content. It may yet be refused."""
    if path.suffix.lower() in (*_SUFFIXES, *_EXPORTS, ".gz"):
        return True
    with contextlib.suppress(OSError):
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            with path.open("rb") as file:
                start = file.read(256)
            return start.startswith(_GZIP) or _form_of(start) is not None
    return False


def _encoding(start: bytes) -> str | None:
    """The encoding of a text that begins so; None if its bytes can be used as they are."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if re.match(rb"([\t-~]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[\t-~]){4}", start) else None


def _form_of(start: bytes) -> str | None:
    if encoding := _encoding(start):
        start = start.decode(encoding, "ignore").encode()
    return next((form for form, pattern in _STARTS.items() if re.match(pattern, start)), None)


def decoded(line: bytes) -> str:
    """A line of a header. What is not UTF-8 is read as Latin-1."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("latin-1")


class WaveFile:
    """A file whose `form` is vcd, fst, ghw, csv or sr. Any other is refused."""

    def __init__(self, path: Path, deadline: Deadline) -> None:
        self.path, self._deadline = existing(path), deadline
        self.cut_off = ""
        """Set once it is found that the packed data ends early."""
        if path.suffix.lower() in _EXPORTS:
            what, how = _EXPORTS[path.suffix.lower()]
            raise InputError(f"{path} is {what}, which is not read here; export it with {how}")
        try:
            with path.open("rb") as file:
                self._is_packed = file.read(2) == _GZIP
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
        self._encoding = _encoding(next(self._unpacked(), b""))
        start = next(self.chunks(), b"")
        if not start.strip():
            raise InputError(f"{path} is empty; write it again, and let the tool close it")
        suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        self.form = _form_of(start) or _SUFFIXES.get(suffix, "")
        if self.form != "sr" and re.match(_OTHER_PACKING, start):
            raise InputError(f"{path} is an archive, and only gzip is read; unpack it")
        if not self.form:
            raise self.refusal("it is no VCD, FST, GHW or CSV file", "name one of those")

    @property
    def is_plain(self) -> bool:
        """Whether the bytes on the disk are those that `chunks` gives."""
        return not self._is_packed and not self._encoding

    def refusal(self, why: str, remedy: str) -> InputError:
        """The error for a file that cannot be read."""
        return InputError(f"cannot read {self.path} as waves: {why}; {remedy}")

    def report(self) -> None:
        """Show progress, and give up if the time is over."""
        self._deadline.report(f"reading {self.path.name}")

    def chunks(self) -> Generator[bytes, None, None]:
        """The content, unpacked, and in UTF-8 with no byte-order mark if it had an encoding."""
        if self._encoding is None:
            yield from self._unpacked()
        else:
            decoder = codecs.getincrementaldecoder(self._encoding)("replace")
            yield from (decoder.decode(chunk).encode() for chunk in self._unpacked())

    def whole_lines(self) -> Iterator[bytes]:
        """`chunks` that end where a line does, as far as the file allows. Lines end in LF."""
        rest = b""
        for chunk in self.chunks():
            text = rest + chunk
            held = b"\r" if text.endswith(b"\r") else b""  # Its LF may be in the next chunk.
            text = text.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = text.rfind(b"\n") + 1
            rest = text[end:] + held
            if end:
                yield text[:end]
            elif len(rest) > 64 * CHUNK_BYTES:
                raise self.refusal("it is not made of lines of text", "export it again")
        if rest := rest.rstrip(b"\x1a"):
            yield rest.replace(b"\r", b"\n")

    def _unpacked(self) -> Iterator[bytes]:
        size, is_over = 0, False
        with gzip.open(self.path) if self._is_packed else self.path.open("rb") as file:
            while not is_over:
                self.report()
                chunk = self._next_chunk(file)
                size, is_over = size + len(chunk), len(chunk) < CHUNK_BYTES
                if self._is_packed and size > MAX_UNPACKED_BYTES:
                    raise InputError(
                        f"{self.path} unpacks to more than {MAX_UNPACKED_BYTES / 2**30:g} GB; "
                        "unpack it yourself, and check that"
                    )
                yield chunk

    def _next_chunk(self, file: io.BufferedIOBase) -> bytes:
        chunk = bytearray()
        try:
            # Piece by piece, so that what comes before a cut is kept.
            while piece := file.read1(CHUNK_BYTES - len(chunk)):
                chunk += piece
        except EOFError:
            self.cut_off = "the gzip data ends early"
        except (gzip.BadGzipFile, zlib.error):
            raise self.refusal("its gzip data is damaged", "pack or copy it again") from None
        return bytes(chunk)
