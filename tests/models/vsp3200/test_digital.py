import numpy as np
import pytest

from frontporch.models.vsp3200 import Vsp3200Model, Vsp3210Model
from tests.models.vsp3200.pins import last, pixels, read, rows, serial, session
from tests.support import step_in_pieces

R, G, B = 0x1234, 0x5678, 0x9ABC
CODES = {"code_r": R, "code_g": G, "code_b": B}


def run(cfg, clocks=None, **options):
    clocks = clocks or pixels(np.zeros((6, 3)))
    model = {"vsp3200": Vsp3200Model, "vsp3210": Vsp3210Model}[options.pop("part", "vsp3200")]
    out = model(**options).step(session({0: cfg}, clocks) | CODES)
    return out.cut(-len(clocks))


@pytest.mark.parametrize(
    ("cfg", "words"),
    [
        (0x00, [R, G, B]),
        (0x30, [R, G, B]),
        (0x40, [B, G, R]),
        (0x08, [R, R, R]),
        (0x28, [G, G, G]),
        (0x18, [B, B, B]),
        (0x58, [B, B, B]),
    ],
)
def test_mux_sequence(cfg, words):
    assert run(cfg)["b_out"][::6].tolist()[:13] == [0] * 7 + words * 2


def test_ck1_resets_the_mux():
    clocks = pixels(np.zeros((6, 3)), conversions=2)
    assert run(0, clocks)["b_out"][::6].tolist()[7:11] == [R, G, R, G]


@pytest.mark.parametrize("latency", [1, 4, 7, 16])
def test_latency(latency):
    out = run(0, assumptions=f"adc_latency={latency}")
    assert np.flatnonzero(out["b_out"])[0] == 6 * latency


@pytest.mark.parametrize(
    ("part", "cfg", "high", "low", "driven"),
    [
        ("vsp3200", 0x00, 0x1234, 0x1234, 0xFFFF),
        ("vsp3200", 0x80, 0x1200, 0x3400, 0xFFFF),
        ("vsp3210", 0x80, 0x12, 0x34, 0xFF),
        ("vsp3210", 0x00, 0x12, 0x12, 0xFF),
    ],
)
def test_tables_i_and_ii(part, cfg, high, low, driven):
    out = run(cfg, part=part).cut(42, 48)
    assert out["b_out"].tolist() == [high] * 3 + [low] * 3
    assert set(out["b_oe"]) == {driven}


@pytest.mark.parametrize("part", ["vsp3200", "vsp3210"])
def test_oe_releases_the_pins(part):
    out = run(0x80, pixels(np.zeros((6, 3))) | {"oe_n": 1}, part=part)
    assert not out["b_oe"].any()
    assert not out["b_out"].any()


def test_a_read_drives_ten_pins():
    state = last(Vsp3200Model().step(rows(serial(2, 0x2A5) + read(2)[:2]) | CODES))
    assert (state["b_out"], state["b_oe"]) == (0x2A5, 0x3FF)


def test_cuts_do_not_matter():
    block = session({0: 0xC0}, pixels(np.zeros((20, 3))))
    block |= {
        name: np.random.default_rng(code).integers(0, 65536, len(block))
        for name, code in CODES.items()
    }
    assert step_in_pieces(Vsp3200Model(), block) == Vsp3200Model().step(block)


@pytest.mark.parametrize(("falling", "row"), [(1, 8), (0, 5)])
def test_the_edge_that_samples(falling, row):
    pins = session({0: 8}, pixels(np.zeros((4, 3)), 1))
    codes = dict.fromkeys(CODES, np.arange(24 - len(pins), 24).clip(0))
    chip = Vsp3200Model(assumptions=f"adc_latency=1,sample_falling={falling}")
    assert chip.step(pins | codes)["b_out"][-12] == row


@pytest.mark.parametrize(("leading", "gains"), [(1, [0, 9, 9]), (0, [0, 0, 9])])
def test_the_edge_that_writes(leading, gains):
    chip = Vsp3200Model(assumptions=f"wrt_leading={leading}")
    assert chip.step(rows(serial(4, 9)) | CODES)["gain_r"][-3:].tolist() == gains
