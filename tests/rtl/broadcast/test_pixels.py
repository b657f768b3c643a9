"""The pixel cores against outside references and literals, with no model between."""

import colour
import numpy as np
import pytest
from scipy.ndimage import correlate1d
from skimage import data

from frontporch.models import Block
from frontporch.rtl import make_core
from frontporch.tb.sim import Design, Simulation


def through(name, parameters, **pins):
    """The core's outputs, lined up with its inputs. Any input that is not given is 0."""
    core = make_core(name, **parameters)
    given = Block({port.name: 0 for port in core.ports() if port.is_input} | pins)
    flush = Block({pin: np.zeros(core.latency, np.uint8) for pin in given.columns})
    with Simulation(Design.from_core(core), sim="icarus") as simulation:
        return simulation.step(Block.join([given, flush])).cut(core.latency)


@pytest.mark.parametrize(("matrix", "limited"), [("bt709", False), ("bt601", True)])
def test_ycbcr_is_within_one_lsb_of_colour_science(matrix, limited):
    corners = np.indices((2, 2, 2)).reshape(3, -1).T * 255
    rgb = np.concatenate([corners, np.random.default_rng(1).integers(0, 256, (3000, 3))])
    pixel = {f"in_{name}": rgb[:, n] for n, name in enumerate("rgb")}
    got = through("rgb_to_ycbcr", {"matrix": matrix, "limited": limited}, in_blank_n=1, **pixel)
    weights = colour.WEIGHTS_YCBCR[f"ITU-R BT.{matrix[2:]}"]
    wanted = colour.RGB_to_YCbCr(rgb / 255, weights, out_bits=8, out_legal=limited, out_int=True)
    assert abs(np.stack([got["y"], got["cb"], got["cr"]], 1) - wanted.astype(int)).max() <= 1


def test_4_2_2_of_a_photograph_is_within_one_lsb_of_colour_science_and_scipy():
    rgb = data.coffee()[200:204].reshape(-1, 3)
    pixel = {f"in_{name}": rgb[:, n] for n, name in enumerate("rgb")}
    full = through("rgb_to_ycbcr", {}, in_blank_n=1, **pixel)
    got = through("chroma_subsampler", {}, **{f"in_{n}": c for n, c in full.columns.items()})
    steps = (0, 255, 0.5, 255.5)  # Full range, with grey at 128.
    exact = colour.RGB_to_YCbCr(rgb / 255, colour.WEIGHTS_YCBCR["ITU-R BT.709"], out_range=steps)
    wanted = correlate1d(exact[:, 1:], [0.25, 0.5, 0.25], axis=0, mode="nearest")[::2].round()
    assert abs(np.stack([got["cb"], got["cr"]], 1) - wanted.repeat(2, axis=0)).max() <= 1


def test_the_expander_puts_black_at_0_and_keeps_grey():
    got = through(
        "range_expander",
        {},
        in_blank_n=1,
        in_y=[1, 16, 126, 235, 254],
        in_cb=[1, 16, 128, 240, 254],
        in_cr=[254, 240, 128, 16, 1],
    )
    assert got["y"].tolist() == [0, 0, 128, 255, 255]
    assert got["cb"].tolist() == got["cr"][::-1].tolist() == [0, 0, 128, 255, 255]


def test_chroma_is_filtered_about_the_even_pixels():
    cb, cr = [0, 40, 80, 200, 0, 0], [100, 0, 0, 0, 0, 8]
    got = through("chroma_subsampler", {}, in_blank_n=1, in_y=range(6), in_cb=cb, in_cr=cr)
    assert got["y"].tolist() == [0, 1, 2, 3, 4, 5]
    assert got["cb"].tolist() == [10, 10, 100, 100, 50, 50]
    assert got["cr"].tolist() == [75, 75, 0, 0, 2, 2]


def test_the_encoder_sends_line_23_of_625_as_bt656_has_it():
    # The raster starts on line 624, so line 23 is the 25th.
    start = np.arange(25 * 1728) == 0
    pixel = {"in_y": 0x51, "in_cb": 0x5A, "in_cr": 0xFF, "in_blank_n": 1}
    lines = through("bt656_encoder", {}, in_frame_start=start, **pixel)["data"].reshape(25, -1)
    blanking, video = b"\x80\x10" * 140, b"\x5a\x51\xfe\x51" * 360
    assert bytes(lines[24]) == b"\xff\0\0\x9d" + blanking + b"\xff\0\0\x80" + video
    assert lines[:24, 3].tolist() == [0xF1] * 2 + [0xB6] * 22
    assert lines[:24, 287].tolist() == [0xEC] * 2 + [0xAB] * 22


def test_the_decoder_finds_line_23_of_625_and_tells_cb_from_cr():
    def line(eav, sav):
        return [255, 0, 0, eav, *[0x80, 0x10] * 140, 255, 0, 0, sav, *[1, 2, 3, 4] * 360]

    # Line 1's F has a wrong bit, and line 2's XY has two.
    stream = line(0xF1, 0xEC) + line(0xB6 ^ 0x40, 0xAB) + line(0xB6 ^ 0x60, 0xAB)
    got = through("bt656_decoder", {}, data=stream + line(0xB6, 0xAB) * 20 + line(0x9D, 0x80))
    assert np.flatnonzero(got["corrected"]).tolist() == [got["locked"].argmax()] == [1728]
    assert np.flatnonzero(got["error"]).tolist() == [2 * 1728]
    first = 23 * 1728 + 288
    assert np.flatnonzero(got["blank_n"]).tolist() == list(range(first, first + 1440))
    pair = [got[name][first : first + 4].tolist() for name in ("y", "cb", "cr")]
    assert pair == [[2, 2, 4, 4], [1] * 4, [3] * 4]
