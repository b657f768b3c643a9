"""A sigrok session (.sr), as PulseView saves it: a zip of `metadata` and files of raw samples."""

import configparser
import contextlib
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from frontporch.models.block import Block

from ..interfaces.expression import column_name
from ..interfaces.rows import TICK
from .files import CHUNK_BYTES, WaveFile
from .wave import Rows, Variable, Wave, only_changes
from .writers import stated_rate_hz

_DAMAGE = (zipfile.BadZipFile, zlib.error, configparser.Error, EOFError, KeyError, ValueError)
_MAX_SAMPLE_BYTES = 64


class Session(Wave):
    """One tick is a sample, and a variable's number is its bit in the sample."""

    def __init__(self, file: WaveFile) -> None:
        super().__init__(is_sampled=True, sample_ticks=1)
        self._file = file
        with self._archive() as archive, archive.open("metadata") as text:
            metadata = configparser.ConfigParser(interpolation=None, strict=False)
            metadata.read_string(text.read(CHUNK_BYTES).decode(errors="replace"))
            device = metadata["device 1"]
            self._sample_bytes = int(device.get("unitsize", "1"))
            if not 0 < self._sample_bytes <= _MAX_SAMPLE_BYTES:
                raise ValueError(self._sample_bytes)
            members = re.compile(re.escape(device.get("capturefile", "")) + r"(-\d+)?")
            names = filter(members.fullmatch, archive.namelist())
            self._members = sorted(names, key=lambda name: (len(name), name))
        if rate_hz := stated_rate_hz(f"samplerate={device.get('samplerate')}"):
            self.tick_s = 1 / rate_hz
        for bit in range(8 * self._sample_bytes):
            if name := device.get(f"probe{bit + 1}"):
                self.variables[bit] = Variable("", name)
        if analog := [name for key, name in device.items() if re.fullmatch(r"analog\d+", key)]:
            self.note(f"left out, as analog: {', '.join(analog)}")

    @contextlib.contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._file.path) as archive:
                yield archive
        except (*_DAMAGE, OSError, RuntimeError):  # The last is zipfile's for what it cannot do.
            why = "it is no whole sigrok session"
            raise self._file.refusal(why, "save it again, or export it as VCD") from None

    def rows(self, numbers: Sequence[int]) -> Rows:
        """The first sample, those that differ from the one before, and the last."""
        yield from only_changes(self._samples(numbers))

    def _samples(self, numbers: Sequence[int]) -> Iterator[Block]:
        count, rest = 0, b""
        for chunk in self._chunks():
            self._file.report()
            data = rest + chunk
            whole = len(data) - len(data) % self._sample_bytes
            samples = np.frombuffer(data[:whole], np.uint8).reshape(-1, self._sample_bytes)
            bits = {column_name(str(n)): samples[:, n // 8] >> n % 8 & 1 for n in numbers}
            yield Block({TICK: np.arange(count, count + len(samples)), **bits})
            count, rest = count + len(samples), data[whole:]
        if rest:
            self.cut_off = "it ends within a sample"

    def _chunks(self) -> Iterator[bytes]:
        for name in self._members:
            with self._archive() as archive, archive.open(name) as member:
                while chunk := member.read(CHUNK_BYTES):
                    yield chunk
