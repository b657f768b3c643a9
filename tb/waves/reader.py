"""A program that reads a wave file with pywellen, and writes what it finds to a pipe.

It runs as a process of its own, so that a damaged file cannot take the check down with it, and it
can be stopped in mid-file. It imports nothing of frontporch, and holds only one batch of changes.

Arguments: the pipe's number, the file, and the numbers of the variables to follow. With none, it
sends the time scale and the variables. Each message is a pickle.
"""

import ctypes
import mmap
import os
import pickle
import sys
from functools import cache
from pathlib import Path
from typing import Any

_BATCH = 1 << 15


def main(pipe: str, path: str, *wanted: str) -> None:
    """Send the header, or batches of times and values followed by why the file ended, or None."""
    import pywellen

    with os.fdopen(int(pipe), "wb") as out:

        def send(message: object) -> None:
            pickle.dump(message, out)
            out.flush()

        wave = pywellen.Waveform(path, multi_threaded=False, stream_only=True)
        variables = list(wave.all_vars())
        if not wanted:
            scale = wave.timescale
            exponent = scale.unit.to_exponent() if scale else None
            tick_s = 0.0 if exponent is None else scale.factor * 10.0**exponent
            send(
                (tick_s, [(v.full_name, v.name, v.is_bit_vector and v.bitwidth) for v in variables])
            )
            return
        chosen = [variables[int(number)] for number in wanted]
        ids = [variable.signal_id for variable in chosen]
        rows: list[Any] = []
        full, part = (steps * (1 + len(ids)) for steps in (_BATCH, _BATCH // 16))

        def step(time: int, values: Any, _: object) -> None:
            rows.append(time)
            rows.extend(map(values.__getitem__, ids))
            if len(rows) % part == 0:
                _release_pages(path)
                if len(rows) == full:
                    send(rows)
                    rows.clear()

        problem = None
        try:
            wave.stream_time_steps(step, chosen)
        except BaseException as error:  # A panic in the library is no Exception.
            problem = " ".join(str(error).split())
        send(rows)
        send(problem)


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
