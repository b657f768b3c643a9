from functools import partial

import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.broadcast import (
    Bt656DecoderModel,
    Bt656EncoderModel,
    ChromaSubsamplerModel,
    RangeExpanderModel,
    RgbToYcbcrModel,
    SyncGeneratorModel,
    Ths8134DriverModel,
)
from tests.models.broadcast.helpers import TIMING, raster, stream, through
from tests.support import step_in_pieces

CORES = [
    partial(SyncGeneratorModel, mode="tiny-1080i60", clocks_per_pixel=2),
    RgbToYcbcrModel,
    RangeExpanderModel,
    ChromaSubsamplerModel,
    partial(ChromaSubsamplerModel, clocks_per_pixel=2),
    partial(Ths8134DriverModel, input_mode="ypbpr422-1x8"),
    partial(Ths8134DriverModel, input_mode="ypbpr422-2x8", sync_on_all=True),
    partial(Bt656EncoderModel, mode="tiny-525i"),
    partial(Bt656DecoderModel, mode="tiny-525i"),
]


def noise():
    rng, data = np.random.default_rng(1), stream("tiny-525i", 3)
    cycles = len(data)
    components = ("r", "g", "b", "y", "cb", "cr", "gy", "bpb", "rpr")
    columns = {f"in_{name}": rng.integers(0, 256, cycles, np.uint8) for name in components}
    columns |= {f"in_{name}": rng.random(cycles) < 0.8 for name in TIMING}
    columns["in_frame_start"] = rng.random(cycles) < 2e-4
    data[rng.integers(0, cycles, 200)] ^= 0x11
    return Block(columns | {"data": data, "rst": rng.random(cycles) < 2e-4})


@pytest.mark.parametrize("core", CORES)
def test_cuts_do_not_matter(core):
    block = noise()
    assert step_in_pieces(core(), block) == core().step(block)


@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize("row", [4174, 7632, 7633, 7634, 7635, 10900])
def test_a_reset_is_as_good_as_power_on(core, row):
    block = noise() | {"rst": np.arange(len(noise())) == row}
    assert core().step(block).cut(row + 1) == core().step(block.cut(row + 1))


def test_the_generator_starts_just_after_the_picture():
    block = raster("tiny-720p60", 2)
    assert np.flatnonzero(block["frame_start"]).tolist() == [0, 38 * 72]
    assert np.flatnonzero(block["blank_n"])[[0, -1]].tolist() == [30 * 72 + 24, 2 * 38 * 72 - 1]


def test_two_clocks_a_pixel():
    single, double = raster("tiny-625i"), raster("tiny-625i", clocks_per_pixel=2)
    assert np.flatnonzero(double["frame_start"]).tolist() == [0]
    for name in single.columns.keys() - {"frame_start"}:
        assert np.array_equal(double[name], single[name].repeat(2))


@pytest.mark.parametrize("clocks", [1, 2])
def test_chroma_is_filtered_about_the_even_pixels(clocks):
    def held(*values):
        return np.repeat(np.array(values, np.uint8), clocks)

    out = through(
        ChromaSubsamplerModel(clocks_per_pixel=clocks),
        y=held(1, 2, 3, 4, 5, 6, 7, 8),
        cb=held(100, 20, 40, 255, 8, 99, 10, 13),
        cr=held(0, 0, 255, 0, 0, 99, 255, 255),
        blank_n=held(1, 1, 1, 1, 1, 0, 1, 1),
    )
    assert np.array_equal(out["y"], held(1, 2, 3, 4, 5, 0, 7, 8))
    assert np.array_equal(out["cb"], held(80, 80, 89, 89, 70, 0, 11, 11))
    assert np.array_equal(out["cr"], held(0, 0, 128, 128, 0, 0, 255, 255))


@pytest.mark.parametrize(
    ("input_mode", "m1", "gy", "bpb", "rpr"),
    [
        ("gbr", 0, [0, 11, 12, 13, 14], [0, 21, 22, 23, 24], [0, 31, 32, 33, 34]),
        ("ypbpr444", 0, [0, 11, 12, 13, 14], [0, 21, 22, 23, 24], [0, 31, 32, 33, 34]),
        ("ypbpr422-2x8", 1, [0, 11, 12, 13, 14], [0] * 5, [0, 21, 32, 23, 34]),
        ("ypbpr422-1x8", 1, [0, 21, 12, 33, 14], [0] * 5, [0] * 5),
    ],
)
def test_the_driver_follows_table_1(input_mode, m1, gy, bpb, rpr):
    ramp = np.arange(5, dtype=np.uint8)
    driver = Ths8134DriverModel(input_mode=input_mode)
    out = through(driver, gy=ramp + 10, bpb=ramp + 20, rpr=ramp + 30, blank_n=ramp > 0)
    assert [out[pin].tolist() for pin in ("gy", "bpb", "rpr", "m1")] == [gy, bpb, rpr, [m1] * 5]


@pytest.mark.parametrize(
    ("input_mode", "sync_on_all", "m2"),
    [
        ("gbr", False, [0] * 8),
        ("ypbpr444", True, [1] * 8),
        ("gbr", True, [1, 1, 1, 0, 0, 0, 1, 1]),
        ("ypbpr444", False, [0, 0, 0, 1, 1, 1, 0, 0]),
    ],
)
def test_the_driver_follows_table_3(input_mode, sync_on_all, m2):
    driver = Ths8134DriverModel(input_mode=input_mode, sync_on_all=sync_on_all)
    out = through(driver, gy=0, bpb=0, rpr=0, sync_n=np.array([1, 0, 0, 0, 1, 1, 1, 1]))
    assert out["m2"].tolist() == m2


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="input mode 'rgb'"):
        Ths8134DriverModel(input_mode="rgb")
    with pytest.raises(InputError, match="clocks_per_pixel is 3"):
        SyncGeneratorModel(clocks_per_pixel=3)
    with pytest.raises(InputError, match="colour matrix"):
        RgbToYcbcrModel(matrix="bt2020")
