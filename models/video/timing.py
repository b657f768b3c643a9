"""The model of the `video_timing` core."""

import numpy as np

from ..block import Block, Column
from ..errors import InputError
from .mode import Mode

_IDLE = -1
"""In place of the clocks since the start position: the outputs are those of a reset."""


def idle_levels(mode: Mode) -> dict[str, int]:
    """The timing outputs at power-on and after a reset."""
    syncs = {"hsync": int(mode.h_polarity == "-"), "vsync": int(mode.v_polarity == "-")}
    return syncs | {"de": 0, "sync_n": 1, "blank_n": 0, "field": 0, "x": 0, "y": 0}


class VideoTimingModel:
    """Gives `hsync`, `vsync`, `de`, `sync_n`, `blank_n`, `field`, `x` and `y` from `rst`.

    The outputs are idle at power-on and in the row after one with `rst` high. The next row is the
    clock after a frame's last pixel, so that a sink sees a vsync before the first picture.

    `x` counts from a line's first pixel and `y` from the picture's top row, both on through the
    blanking. If the mode is interlaced, `y` steps by two, and `field` takes the coming field's
    number at the leading edge of vsync. `sync_n` is low while just one of the syncs is active.
    """

    def __init__(self, mode: Mode) -> None:
        self.mode = mode
        self._raster = _Raster(mode)
        self._idle = idle_levels(mode)
        self._age = _IDLE

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        cycles = len(block)
        resets = np.flatnonzero(block["rst"] != 0)
        if not len(resets):
            columns = self._run(self._age, cycles)
            self._age += cycles
            return Block(columns)

        # Whatever follows a reset is the beginning of one and the same run, so make that once.
        first = int(resets[0]) + 1
        lengths = np.diff(resets + 1, append=cycles)
        before = self._run(self._age, first)
        restart = self._run(_IDLE, int(lengths.max()))
        rows = np.arange(first, cycles) - np.repeat(resets + 1, lengths)
        self._age = _IDLE + int(lengths[-1])
        return Block({n: np.concatenate([before[n], restart[n].take(rows)]) for n in before})

    def paint(self, timing: Block, pixels: Column) -> Block:
        """The `r`, `g` and `b` of a picture at the positions in `timing`, and 0 in the blanking.

        `timing` is any run of rows from `step`; `pixels` is v_active x h_active x 3.
        """
        shape = self.mode.v_active, self.mode.h_active, 3
        if pixels.shape != shape:
            raise InputError(f"the picture has shape {pixels.shape}; this mode needs {shape}")
        offsets = timing["y"].astype(np.intp) * self.mode.h_active + timing["x"]
        rgb = pixels.reshape(-1, 3).take(offsets, axis=0, mode="clip")
        return Block({name: rgb[:, index] * timing["de"] for index, name in enumerate("rgb")})

    def _run(self, age: int, cycles: int) -> dict[str, Column]:
        columns = self._raster.run(age, cycles)
        if age == _IDLE:
            for name, level in self._idle.items():
                columns[name][:1] = level
        return columns


class _Raster:
    """A frame as a dozen kinds of line at most. Positions are clocks from its first pixel."""

    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        width = mode.h_total
        fields = 1 + mode.interlaced
        picture_lines = mode.v_active // fields
        # The first field has the odd line: its blanking holds the vsync that changes in mid-line.
        tops = np.array([0, (mode.v_total + 1) // 2][:fields])
        self._start = int(tops[-1] + picture_lines - 1) * width + mode.h_active

        lines = np.arange(mode.v_total)
        in_field = np.searchsorted(tops, lines, "right") - 1
        line_in_field = lines - tops[in_field]
        self._y = (fields * line_in_field + in_field).astype(np.uint16)
        self._x = np.arange(width, dtype=np.uint16)

        # The hsync after a field's last pixel begins the first line of the front porch.
        h_edge = mode.h_active + mode.h_front
        begins = (tops + picture_lines - 1 + mode.v_front) * width + h_edge
        if mode.interlaced and mode.half_line:
            begins[0] += width // 2
        edges = np.sort(np.concatenate([begins, begins + mode.v_sync * width]))

        changes = np.concatenate([tops, tops + picture_lines, edges // width, edges // width + 1])
        samples = np.unique(changes[changes < mode.v_total])
        self._kind = np.searchsorted(samples, lines, "right") - 1

        position = samples[:, None] * width + self._x
        hsync = np.broadcast_to(
            (self._x >= h_edge) & (self._x < h_edge + mode.h_sync), position.shape
        )
        vsync = np.searchsorted(edges, position, "right") % 2 == 1
        levels = {
            "hsync": hsync == (mode.h_polarity == "+"),
            "vsync": vsync == (mode.v_polarity == "+"),
            "de": (line_in_field[samples, None] < picture_lines) & (self._x < mode.h_active),
            "sync_n": hsync == vsync,
            "field": np.searchsorted(begins, position, "right") % fields,
        }
        self._templates = {name: level.astype(np.uint8) for name, level in levels.items()}

    def run(self, age: int, cycles: int) -> dict[str, Column]:
        """New columns for `cycles` clocks, from `age` clocks after the start position."""
        mode = self._mode
        top, left = divmod(self._start + age, mode.h_total)
        lines = np.arange(top, top + (left + cycles) // mode.h_total + 1) % mode.v_total
        kinds = self._kind[lines]
        grids = {name: template.take(kinds, axis=0) for name, template in self._templates.items()}
        grids["blank_n"] = grids["de"]
        grids["x"] = np.tile(self._x, len(lines))
        grids["y"] = np.broadcast_to(self._y[lines, None], (len(lines), mode.h_total)).copy()
        return {name: grid.reshape(-1)[left : left + cycles] for name, grid in grids.items()}
