"""A program that reads a wave file with pywellen, and writes what it finds to a pipe.

It runs as a process of its own, so that a damaged file cannot take the check down with it, and it
can be stopped in mid-file. It imports nothing of frontporch, and holds only one batch of changes.

Arguments: the pipe's number, the file, and the numbers of the variables to follow. With none, it
sends the time scale and the variables. Each message is a pickle, and the last is a text: why the
file could not be read to its end, or nothing.
"""

import ctypes
import heapq
import mmap
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from itertools import groupby, repeat
from pathlib import Path
from typing import Any

_BATCH = 1 << 15
_MALFORMED = "something in it does not follow the format"


def main(pipe: str, path: str, *wanted: str) -> None:
    """Send the header or batches of times and values, and then why the file ended."""
    with os.fdopen(int(pipe), "wb") as out:

        def send(message: object) -> None:
            pickle.dump(message, out)
            out.flush()

        try:
            _read(path, [int(number) for number in wanted], send)
        except Exception as error:
            send(" ".join(str(error).split())[:200] or _MALFORMED)
        except BaseException:  # A panic in the library, whose text says nothing of the file.
            send(_MALFORMED)
        else:
            send("")


def _read(path: str, wanted: list[int], send: Callable[[object], None]) -> None:
    import pywellen

    with Path(path).open("rb") as file:
        can_stream = file.read(4) != b"GHDL"
    wave = pywellen.Waveform(path, multi_threaded=False, stream_only=can_stream)
    variables = list(wave.all_vars())
    if not wanted:
        scale = wave.timescale
        exponent = scale.unit.to_exponent() if scale else None
        tick_s = 0.0 if exponent is None else scale.factor * 10.0**exponent
        send((tick_s, [(v.full_name, v.name, v.is_bit_vector and v.bitwidth) for v in variables]))
        return
    chosen = [variables[number] for number in wanted]
    ids = [variable.signal_id for variable in chosen] if can_stream else range(len(chosen))
    rows: list[Any] = []
    full, part = (steps * (1 + len(ids)) for steps in (_BATCH, _BATCH // 16))

    def step(time: int, values: Any, _: object = None) -> None:
        rows.append(time)
        rows.extend(map(values.__getitem__, ids))
        if len(rows) % part == 0:
            _release_pages(path)
            if len(rows) == full:
                send(rows)
                rows.clear()

    try:
        if can_stream:
            wave.stream_time_steps(step, chosen)
        else:
            _replay(chosen, variables, step)
    finally:
        send(rows[: len(rows) - len(rows) % (1 + len(ids))])


def _replay(chosen: list[Any], variables: list[Any], step: Callable[[int, Any], None]) -> None:
    """Go through a file that was loaded whole, up to the last change of any of its variables."""
    signals = [variable.signal for variable in variables if variable.is_bit_vector]
    end = max((signal[len(signal) - 1][0] for signal in signals if len(signal)), default=0)
    streams = [zip(variable.signal, repeat(index)) for index, variable in enumerate(chosen)]
    merged = heapq.merge(*streams, key=lambda change: change[0][0])
    values, time = [None] * len(chosen), end
    for time, changes in groupby(merged, key=lambda change: change[0][0]):
        for (_, value), index in changes:
            values[index] = value
        step(time, values)
    if time < end:
        step(end, values)


def _release_pages(path: str) -> None:
    """pywellen maps a VCD whole, and Linux counts each page that was read as this process's."""
    for start, length in _mappings(path):
        ctypes.CDLL(None).madvise(
            ctypes.c_void_p(start), ctypes.c_size_t(length), mmap.MADV_DONTNEED
        )


@cache
def _mappings(path: str) -> list[tuple[int, int]]:
    """Where the file is mapped for reading only. Such pages come back whenever they are needed."""
    maps, name = Path("/proc/self/maps"), os.fsencode(Path(path).resolve())
    lines = maps.read_bytes().splitlines() if maps.exists() else []
    spans = [
        line.split()[0].split(b"-") for line in lines if b" r--" in line and line.endswith(name)
    ]
    return [(int(start, 16), int(end, 16) - int(start, 16)) for start, end in spans]


if __name__ == "__main__":
    main(*sys.argv[1:])
