import math

import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.vsp3200 import Config, Vsp3200Board, Vsp3200Chip, adc_code, c_max_f, c_min_f
from tests.models.vsp3200.pins import ROW_NS, last, pixels, session
from tests.support import step_in_pieces

NO_OFFSET = {1: 0x200, 2: 0x200, 3: 0x200}
DC = Vsp3200Board(coupling_f=None)


def codes(signal_v, writes=None, board=DC, **options):
    block = session(NO_OFFSET | (writes or {}), pixels([signal_v], **options))
    state = last(Vsp3200Chip(board=board, row_ns=ROW_NS).step(block))
    return [state["code_r"], state["code_g"], state["code_b"]]


def test_first_example():
    """Three channels, 1 V internal reference, red first, 16-bit output."""
    assert Config().word == 0
    block = pixels([[0.5, 1.0, 1.5]] * 6)
    out = (
        Vsp3200Chip(board=DC, row_ns=ROW_NS)
        .step(session({0: 0} | NO_OFFSET, block))
        .cut(-len(block))
    )
    assert out["b_out"][::6].tolist()[10:16] == [0x4000, 0x8000, 0xC000] * 2


@pytest.mark.parametrize("dont_care", [0x00, 0x02, 0x40])
def test_second_example(dont_care):
    """Green alone, an external 1.2 V for a range of 2.4 V, demultiplexed."""
    config = Config(external_reference=True, one_channel=True, channel="green", demultiplexed=True)
    assert config.word == 0b1010_1100
    block = session({0: 0xAC | dont_care} | NO_OFFSET, pixels([[0.1, 0.8, 0.2]] * 12, 1))
    out = Vsp3200Chip(board=Vsp3200Board(coupling_f=None, vref_v=1.2), row_ns=ROW_NS).step(block)
    assert out["b_out"][-6:].tolist() == [0x5500] * 6  # a third of the range is 0x5555


def test_offset_dac():
    assert codes([1, 1, 1], {1: 0, 2: 0x200, 3: 0x3FF}) == [0x4000, 0x8000, 0xC000 - 32]


def test_power_on_offset_is_minus_500_mv():
    out = Vsp3200Chip(board=DC, row_ns=ROW_NS).step(pixels([[1.0, 0.5, 0.2]]))
    assert [out[name][-1] for name in ("code_r", "code_g", "code_b")] == [0x4000, 0, 0]


def test_gain_follows_the_offset():
    assert codes([0.25] * 3, {4: 0, 5: 40, 6: 63}) == [8192, 16384, 38551]
    assert codes([0.25] * 3, {1: 0x300, 4: 40})[0] == 32768


def test_references():
    assert codes([0.75] * 3, {0: 0})[0] == 24576
    assert codes([0.75] * 3, {0: 2})[0] == 16384
    assert codes([0.25] * 3, {0: 4}, Vsp3200Board(coupling_f=None, vref_v=0.25))[0] == 32768
    assert codes([1.75] * 3, {0: 4}, Vsp3200Board(coupling_f=None, vref_v=1.75))[0] == 32768
    block = session(NO_OFFSET | {0: 4}, pixels([[0.25] * 3])) | {"vref": 0.5}
    assert Vsp3200Chip(board=DC, row_ns=ROW_NS).step(block)["code_r"][-1] == 16384


def test_the_adc_clips():
    assert codes([-0.1, 2.0, 2.4]) == [0, 65535, 65535]
    assert adc_code([-1, 1, 9]).tolist() == [0, 32768, 65535]


def test_capacitor_divider():
    assert codes([1, 1, 1], board=Vsp3200Board(coupling_f=12e-12, leakage_a=0)) == [24576] * 3


def test_cds_samples_on_the_falling_edges():
    block = session(NO_OFFSET, pixels([[0, 0, 0]]))
    level = np.full(len(block), 0.1)
    level[block["ck1"] == 1], level[block["ck2"] == 1] = 3.0, 2.5
    out = Vsp3200Chip(board=DC, row_ns=ROW_NS).step(block | {"rinp": level})
    assert out["code_r"][-3:].tolist() == [0, 16384, 16384]


@pytest.mark.parametrize(("cfg", "clamp_v"), [(0, 2.5), (2, 3.0)])
def test_the_clamp_charges_cin_through_the_switch(cfg, clamp_v):
    board = Vsp3200Board(coupling_f=1e-9, leakage_a=0, initial_error_v=0.5)
    chip = Vsp3200Chip(board=board, row_ns=ROW_NS)
    chip.step(session({0: cfg}, pixels(np.zeros((161, 3)))))  # 160 pulses of 25 ns are one RC
    assert chip.reset_level_v == pytest.approx(clamp_v + 0.5 / math.e)


def test_droop_under_a_line_clamp_is_i_t_over_c():
    chip = Vsp3200Chip(board=Vsp3200Board(coupling_f=1e-9), row_ns=ROW_NS)
    chip.step(Block.join([pixels(np.zeros((1, 3))), pixels(np.zeros((1000, 3)), clp=0)]))
    assert 2.5 - chip.reset_level_v == pytest.approx(10e-9 * 1000 * 450e-9 / 1e-9)


@pytest.mark.parametrize(("clp", "code"), [(1, 32768), (0, 0)])
def test_without_a_clamp_the_input_sinks_to_the_rail(clp, code):
    board = Vsp3200Board(coupling_f=1e-11, sampling_f=0, leakage_a=1e-7)
    block = session(NO_OFFSET, pixels(np.ones((700, 3)), clp=clp))
    out = Vsp3200Chip(board=board, row_ns=ROW_NS).step(block)
    assert last(out)["code_r"] == pytest.approx(code, abs=120)  # 3.5 mV of droop between samples


def test_c_min_and_c_max():
    assert c_min_f(period_s=1e-3, error_v=1e-3) == pytest.approx(10e-9)
    largest = c_max_f(clamp_s=100e-9, pixels=40, droop_v=math.e**2 * 1e-3, error_v=1e-3)
    assert largest == pytest.approx(0.5e-9)


def test_the_model_settles_as_c_max_says():
    largest = c_max_f(clamp_s=25e-9, pixels=50, droop_v=0.2, error_v=1e-3)
    chip = Vsp3200Chip(
        board=Vsp3200Board(coupling_f=largest, leakage_a=0, initial_error_v=0.2), row_ns=ROW_NS
    )
    chip.step(pixels(np.zeros((51, 3))))
    assert chip.reset_level_v - 2.5 == pytest.approx(1e-3)


@pytest.fixture
def busy():
    random = np.random.default_rng(3)
    scan = pixels(random.uniform(0, 1, (12, 3)), reset_v=random.normal(4, 0.1, 12))
    return Block.join([session(NO_OFFSET, scan), session({5: 30, 0: 0x82}, scan | {"clp": 0})])


SMALL = Vsp3200Board(coupling_f=1e-10, initial_error_v=-1.8)


@pytest.mark.parametrize("seed", range(3))
def test_cuts_do_not_matter(busy, seed):
    whole = Vsp3200Chip(board=SMALL, row_ns=ROW_NS).step(busy)
    assert step_in_pieces(Vsp3200Chip(board=SMALL, row_ns=ROW_NS), busy, seed) == whole


def test_one_row_for_each_change_of_a_pin_gives_the_same(busy):
    whole = Vsp3200Chip(board=SMALL, row_ns=ROW_NS).step(busy)
    changed = np.any([np.diff(v, prepend=-1) != 0 for v in busy.columns.values()], axis=0)
    assert not changed.all()
    chip = Vsp3200Chip(board=SMALL)
    for row in np.flatnonzero(changed):
        out = chip.step(busy.cut(row, row + 1) | {"time_ns": row * ROW_NS})
        assert out == whole.cut(row, row + 1)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Vsp3200Board(coupling_f=0), "coupling_f is 0"),
        (lambda: Vsp3200Board(vref_v=math.nan), "vref_v is nan"),
        (lambda: Vsp3200Chip(part="vsp3100"), "unknown part"),
        (lambda: Vsp3200Chip().step(pixels([[0] * 3])), "pass row_ns"),
        (lambda: Vsp3200Chip().step(pixels([[0] * 3]) | {"time_ns": -np.arange(18)}), "backwards"),
        (lambda: c_max_f(clamp_s=1, pixels=1, droop_v=1, error_v=1), "more than error_v"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
