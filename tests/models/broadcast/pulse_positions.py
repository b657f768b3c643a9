"""The standards' pulse positions as literals, for the model's tests and the RTL's to import.

The importing module has a fixture `raster`, from a format's name to one frame of outputs.
"""

import numpy as np
import pytest

from frontporch.models.broadcast import find_format

__all__ = ["test_bi_level_pulses", "test_picture_and_field", "test_tri_level_pulses"]


def lines(*spans):
    return [line for first, last in spans for line in range(first, last + 1)]


def by_line(raster, name, line_clocks):
    """Each output as lines by clocks, from 0H of line 1."""
    video, block = find_format(name), raster(name)
    shift = (video.start_line - 1) * line_clocks - video.front_clocks
    return {pin: np.roll(v, shift).reshape(-1, line_clocks) for pin, v in block.columns.items()}


def spans(row):
    edges = np.flatnonzero(np.diff(row.astype(int), prepend=0, append=0))
    return [tuple(pair) for pair in edges.reshape(-1, 2).tolist()]


# fmt: off
PULSES_525 = {"EE": [(1, 3), (7, 9), (264, 265), (270, 271)], "BB": [(4, 6), (267, 268)],
              "HE": [(263, 263)], "EB": [(266, 266)], "BE": [(269, 269)], "E-": [(272, 272)]}
PULSES_625 = {"EE": [(624, 625), (4, 5), (311, 312), (316, 317)], "BB": [(1, 2), (314, 315)],
              "HE": [(623, 623)], "BE": [(3, 3)], "EB": [(313, 313)], "E-": [(318, 318)]}
# fmt: on


@pytest.mark.parametrize(
    ("name", "clocks", "total", "widths", "table"),
    [
        ("525i", 858, 525, {"H": 63, "E": 31, "B": 366}, PULSES_525),
        ("625i", 864, 625, {"H": 63, "E": 32, "B": 369}, PULSES_625),
        ("480p", 858, 525, {"H": 62, "B": 796}, {"B-": [(7, 12)]}),
        ("576p", 864, 625, {"H": 64, "B": 800}, {"B-": [(1, 5)]}),
    ],
)
def test_bi_level_pulses(raster, name, clocks, total, widths, table):
    pins = by_line(raster, name, clocks)
    kinds = {line: kind for kind, where in table.items() for line in lines(*where)}
    assert len(pins["sync_n"]) == total
    assert not pins["sync_t"].any()
    for line, row in enumerate(pins["sync_n"], 1):
        halves = zip((0, clocks // 2), kinds.get(line, "H-"), strict=True)
        assert spans(row == 0) == [(at, at + widths[k]) for at, k in halves if k != "-"], line


@pytest.mark.parametrize(
    ("name", "clocks", "total", "width", "broad", "second_broad"),
    [
        ("720p60", 1650, 750, 40, (260, 1540), None),
        ("720p50", 1980, 750, 40, (260, 1540), None),
        ("1080i60", 2200, 1125, 44, (132, 1012), (1232, 2112)),
        ("1080i50", 2640, 1125, 44, (132, 1012), (1452, 2332)),
        ("1080p60", 2200, 1125, 44, (132, 2112), None),
        ("1080p30", 2200, 1125, 44, (132, 2112), None),
        ("1080p50", 2640, 1125, 44, (132, 2112), None),
        ("1080p25", 2640, 1125, 44, (132, 2112), None),
        ("1080p24", 2750, 1125, 44, (132, 2112), None),
    ],
)
def test_tri_level_pulses(raster, name, clocks, total, width, broad, second_broad):
    pins, half = by_line(raster, name, clocks), clocks // 2
    assert len(pins["sync_n"]) == total
    for line, (sync_n, sync_t) in enumerate(zip(pins["sync_n"], pins["sync_t"], strict=True), 1):
        low, high = [(clocks - width, clocks)], [(0, width)]
        if line <= 5 or (second_broad and 564 <= line <= 568):
            low.append(broad)
        if second_broad and line in lines((1, 6), (563, 568)):
            low.append((half - width, half))
            high.append((half, half + width))
            low += [second_broad] * (line not in (6, 568))
        assert spans((sync_n == 0) & (sync_t == 0)) == sorted(low), line
        assert spans(sync_t) == spans((sync_n == 0) & (sync_t == 1)) == high, line


@pytest.mark.parametrize(
    ("name", "clocks", "across", "fields", "second_field"),
    [
        ("525i", 858, (122, 842), [(22, 261), (285, 524)], [(1, 3), (266, 525)]),
        ("625i", 864, (132, 852), [(23, 310), (336, 623)], [(313, 625)]),
        ("480p", 858, (122, 842), [(43, 522)], []),
        ("576p", 864, (132, 852), [(45, 620)], []),
        ("720p60", 1650, (260, 1540), [(26, 745)], []),
        ("1080i50", 2640, (192, 2112), [(21, 560), (584, 1123)], [(564, 1125)]),
        ("1080p60", 2200, (192, 2112), [(42, 1121)], []),
    ],
)
def test_picture_and_field(raster, name, clocks, across, fields, second_field):
    pins = by_line(raster, name, clocks)
    assert (np.flatnonzero(pins["blank_n"].any(axis=1)) + 1).tolist() == lines(*fields)
    assert (np.flatnonzero(pins["field"].any(axis=1)) + 1).tolist() == lines(*second_field)
    for field, span in enumerate(fields):
        for index, line in enumerate(lines(span)):
            start, stop = (132, 420) if (name, line) == ("625i", 623) else across
            assert spans(pins["blank_n"][line - 1]) == [(start, stop)]
            assert np.array_equal(pins["x"][line - 1, start:stop], np.arange(stop - start))
            assert (pins["y"][line - 1, start:stop] == index * len(fields) + field).all()
