import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.cdk3404 import Cdk3404Board, Cdk3404Model
from tests.support import step_in_pieces

# Code, SYNC, BLANK, volts on red and blue, volts on green. 0.695 is printed as 0.659 in Rev 3A.
TABLE_1 = [
    (255, 1, 1, 0.700, 1.007),
    (255, 0, 1, 0.700, 0.700),
    (254, 1, 1, 0.697, 1.004),
    (253, 1, 1, 0.695, 1.001),
    (128, 1, 1, 0.351, 0.658),
    (127, 1, 1, 0.349, 0.656),
    (127, 0, 1, 0.349, 0.349),
    (2, 1, 1, 0.005, 0.312),
    (1, 1, 1, 0.003, 0.310),
    (0, 1, 1, 0.000, 0.307),
    (0, 0, 1, 0.000, 0.000),
    (0xA5, 1, 0, 0.000, 0.307),
    (0xA5, 0, 0, 0.000, 0.000),
]


def run(**pins):
    return Cdk3404Model().step(Block({"rst": 0, "sync_n": 1, "blank_n": 1} | pins))


@pytest.mark.parametrize(("code", "sync_n", "blank_n", "red_blue_v", "green_v"), TABLE_1)
def test_table_1(code, sync_n, blank_n, red_blue_v, green_v):
    volts = Cdk3404Board().volts(run(r=[code] * 2, g=code, b=code, sync_n=sync_n, blank_n=blank_n))
    measured = [volts[name][1] for name in ("ior", "iog", "iob")]
    assert measured == pytest.approx([red_blue_v, green_v, red_blue_v], abs=0.001)


def test_one_register_that_reset_clears():
    out = run(rst=[0, 0, 1, 0, 0], r=[1, 2, 3, 4, 5], g=255, b=9)
    assert out["ior"].tolist() == [0, 1, 2, 0, 4]
    assert out["iog"].tolist() == [0, 367, 367, 0, 367]
    assert out["iob"].tolist() == [0, 9, 9, 0, 9]
    assert out["iog"].dtype == np.uint16


def test_cuts_do_not_matter():
    rng = np.random.default_rng(1)
    pins = {c: rng.integers(0, 256, 500, np.uint8) for c in "rgb"}
    block = Block(pins | {name: rng.random(500) < 0.5 for name in ("rst", "sync_n", "blank_n")})
    assert step_in_pieces(Cdk3404Model(), block) == Cdk3404Model().step(block)


@pytest.mark.parametrize(
    ("parts", "white_ma", "white_v"),
    [
        ({}, 18.67, 0.700),
        ({"vref_v": 1.0}, 14.93, 0.560),
        ({"rref_ohm": 696, "load_ohm": 75}, 9.33, 0.700),
        ({"gain": 5.31}, 19.07, 0.715),
    ],
)
def test_levels_follow_the_board(parts, white_ma, white_v):
    board, white = Cdk3404Board(**parts), run(r=[255] * 2, g=0, b=0)
    assert board.milliamps(white)["ior"][1] == pytest.approx(white_ma, abs=0.01)
    assert board.volts(white)["ior"][1] == pytest.approx(white_v, abs=0.001)


@pytest.mark.parametrize("sync_n", [0, 1])
def test_every_code_survives_the_trip_through_volts(sync_n):
    ramp = np.arange(257).astype(np.uint8)
    pins = {"r": ramp, "g": ramp ^ 0x55, "b": ~ramp}
    board = Cdk3404Board()
    codes = board.codes(board.volts(run(**pins, sync_n=sync_n)), sync_on_green=bool(sync_n))
    assert codes.cut(1) == Block(pins).cut(0, 256)


def test_a_missing_termination_clips_the_picture():
    board = Cdk3404Board(load_ohm=75)
    codes = board.codes(board.volts(run(r=[50, 200, 0], g=0, b=0)))
    assert codes["r"].tolist() == [0, 100, 255]


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), "348", True])
def test_bad_parts_are_refused(value):
    with pytest.raises(InputError, match=r"rref_ohm is .*use a number above 0"):
        Cdk3404Board(rref_ohm=value)
