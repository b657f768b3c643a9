import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.broadcast import Bt656DecoderModel
from tests.models.broadcast.helpers import TIMING, raster, stream

TINY, LINE, FRAME = "tiny-625i", 144, 144 * 57

# fmt: off
CODES_525 = {(0xAB, 0xB6): [(4, 19), (264, 265)], (0x80, 0x9D): [(20, 263)],
             (0xEC, 0xF1): [(1, 3), (266, 282)], (0xC7, 0xDA): [(283, 525)]}
CODES_625 = {(0xAB, 0xB6): [(1, 22), (311, 312)], (0x80, 0x9D): [(23, 310)],
             (0xEC, 0xF1): [(313, 335), (624, 625)], (0xC7, 0xDA): [(336, 623)]}
# fmt: on


def decode(data, mode=TINY):
    padded = np.concatenate([data, np.full(10, 0x10, np.uint8)])
    return Bt656DecoderModel(mode=mode).step(Block({"data": padded})).cut(10)


@pytest.mark.parametrize(
    ("mode", "total", "first", "blanking", "codes"),
    [("525i", 525, 525, 268, CODES_525), ("625i", 625, 624, 280, CODES_625)],
)
def test_every_line_is_as_the_standard_has_it(mode, total, first, blanking, codes):
    lines = np.roll(stream(mode).reshape(total, -1), first - 1, axis=0)
    for (sav, eav), spans in codes.items():
        head = [0xFF, 0, 0, eav, *[0x80, 0x10] * (blanking // 2), 0xFF, 0, 0, sav]
        for low, high in spans:
            assert (lines[low - 1 : high, :-1440] == head).all()
    assert lines[99, -1440:].tolist() == [0x5A, 0x51, 0xF0, 0x51] * 360
    assert lines[9, -1440:].tolist() == [0x80, 0x10] * 720


def test_reserved_values_are_kept_out_of_video():
    line = stream(TINY, y=0, cb=255, cr=0).reshape(-1, LINE)[24]
    assert line[48:].tolist() == [0xFE, 1, 1, 1] * 24


@pytest.mark.parametrize("mode", ["525i", "625i"])
def test_the_decoder_makes_the_formats_sync_from_the_first_eav(mode):
    assert decode(stream(mode), mode).select(*TIMING) == raster(mode, 1, 2).select(*TIMING)


def test_the_decoder_takes_cb_y_cr_y():
    data, at = stream(TINY), 24 * LINE + 48
    data[at : at + 8] = 1, 2, 3, 4, 5, 6, 7, 8
    out = decode(data).cut(at - 1, at + 8)
    assert out["y"].tolist() == [0, 2, 2, 4, 4, 6, 6, 8, 8]
    assert out["cb"].tolist() == [0, 1, 1, 1, 1, 5, 5, 5, 5]
    assert out["cr"].tolist() == [0, 3, 3, 3, 3, 7, 7, 7, 7]


@pytest.mark.parametrize("start", [1, 700, 3000, 5001, 8000])
def test_the_decoder_locks_at_the_first_change_of_f(start):
    data = stream(TINY, 3)
    out = decode(data[start:])
    lock = next(line * LINE for line in (2, 30, 59, 87) if (line - 1) * LINE >= start)
    assert np.flatnonzero(out["locked"])[0] == lock - start
    assert not out["blank_n"][: lock - start].any()
    assert out.cut(lock - start) == decode(data).cut(lock)


@pytest.mark.parametrize("at", [30 * LINE, 24 * LINE + 44], ids=["eav", "sav"])
def test_one_wrong_bit_is_corrected_and_two_are_flagged(at):
    good = decode(stream(TINY))
    for mask in {1 << a | 1 << b for a in range(8) for b in range(8)}:
        data = stream(TINY)
        data[at + 3] ^= mask
        out, single = decode(data), mask.bit_count() == 1
        assert np.flatnonzero(out["corrected"]).tolist() == [at] * single
        assert np.flatnonzero(out["error"]).tolist() == [at] * (not single)
        if single:
            assert out | good.select("corrected") == good


def test_sync_runs_on_when_the_source_is_lost():
    data = stream(TINY, 2)
    data[20 * LINE : 40 * LINE] = 0x10
    out = decode(data)
    assert np.array_equal(out["sync_n"], raster(TINY, 2, 2)["sync_n"])
    changes = np.flatnonzero(np.diff(out["locked"])) + 1
    assert changes.tolist() == [2 * LINE, 23 * LINE, FRAME + 2 * LINE]
    assert not out["blank_n"][:FRAME].any()


@pytest.mark.parametrize("slip", [-5, 5])
def test_a_line_of_the_wrong_length_does_not_lose_the_count(slip):
    data, at = stream(TINY), 10 * LINE
    out = decode(np.concatenate([data[: at + 100 + slip], data[at + 100 :]]))
    assert out.cut(at + LINE + slip) == decode(data).cut(at + LINE)
