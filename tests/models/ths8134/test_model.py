import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.ths8134 import Ths8134Board, Ths8134Model
from frontporch.models.ths8134.data import INPUT_MODES, M2_WIRINGS
from tests.support import step_in_pieces

OUTPUTS = ("agy", "abpb", "arpr")
IDLE = {"rst": 0, "gy": 0, "bpb": 0, "rpr": 0, "sync_n": 1, "sync_t": 0, "blank_n": 0}
YPBPR = [(0, 1), (1, 0), (1, 1)]
LSB_MA, LSB_V = 18.67 / 255, 0.7 / 255
X = (0, 1)
ANY = (0x00, 0x5A, 0xFF)


def run(m1, m2_int, ins3_int, options=None, **pins):
    """The outputs from the first row of `pins` on, after a sync pulse has set both latches."""
    sync_n = np.array([1, 1, 0, 0, 0, 1] + [1] * 14)
    delayed = np.concatenate([[1, 1], sync_n[:-2]])
    m2 = {(0, 0): 0, (1, 1): 1, (0, 1): delayed, (1, 0): 1 - delayed}[m2_int, ins3_int]
    model = Ths8134Model(**options or {})
    model.step(Block(IDLE | {"m1": m1, "m2": m2, "sync_n": sync_n}))
    block = Block.join([Block(IDLE | {"m1": m1} | pins), Block(IDLE | {"m1": [m1] * 12})])
    delayed = np.concatenate([[1, 1], block["sync_n"][:-2]])
    return model.step(block | {"m2": np.where(delayed, ins3_int, m2_int)})


def settled(m1, m2_int, ins3_int, code=0, options=None, **pins):
    pins = {"gy": [code] * 16, "bpb": code, "rpr": code} | pins
    return run(m1, m2_int, ins3_int, options, **pins).cut(12, 13)


def codes(column, pedestal=0):
    return [round((int(units) - pedestal) * 255 / 1023) for units in column]


def assert_level(out, names, ma, volts):
    board = Ths8134Board()
    for name in names:
        assert board.milliamps(out)[name][0] == pytest.approx(ma, abs=LSB_MA)
        assert board.volts(out)[name][0] == pytest.approx(volts, abs=LSB_V)


def each(sync_n, sync_ts, blank_ns, inputs):
    return [
        {"sync_n": sync_n, "sync_t": t, "blank_n": b, "code": code}
        for t in sync_ts
        for b in blank_ns
        for code in inputs
    ]


@pytest.mark.parametrize("revision", ["none", "A", "B"])
@pytest.mark.parametrize(
    ("mode", "ins3_int", "alpha", "ma"),
    [((0, 0), 0, 1023, 18.67), ((0, 0), 1, 1461, 26.67)]
    + [(mode, ins3_int, 1023, 18.67) for mode in YPBPR for ins3_int in X],
)
def test_table_4(revision, mode, ins3_int, alpha, ma):
    out = settled(*mode, ins3_int, 255, {"revision": revision}, blank_n=1)
    assert [out[name][0] for name in OUTPUTS] == [1461, alpha, alpha]
    currents = Ths8134Board().milliamps(out)
    assert [currents[name][0] for name in OUTPUTS] == pytest.approx([26.67, ma, ma], abs=0.005)


@pytest.mark.parametrize(
    ("inputs", "green", "others"),
    [
        pytest.param(each(1, X, [1], [255]), (26.67, 1.0), (18.67, 0.7), id="white"),
        pytest.param(each(1, X, [1], [51]), (8 + 3.734, 0.44), (3.734, 0.14), id="video"),
        pytest.param(each(1, X, [1], [0]), (8.0, 0.3), (0, 0), id="black"),
        pytest.param(each(1, X, [0], ANY), (8.0, 0.3), (0, 0), id="blank"),
        pytest.param(each(0, [0], X, ANY), (0, 0), (0, 0), id="sync"),
    ],
)
@pytest.mark.parametrize("revision", ["none", "A", "B"])
def test_table_8(revision, inputs, green, others):
    for pins in inputs:
        out = settled(0, 0, 0, options={"revision": revision}, **pins)
        assert_level(out, ["agy"], *green)
        assert_level(out, ["abpb", "arpr"], *others)


@pytest.mark.parametrize(
    ("inputs", "ma", "volts"),
    [
        pytest.param(each(1, X, [1], [255]), 26.67, 1.0, id="white"),
        pytest.param(each(1, X, [1], [51]), 8 + 3.734, 0.44, id="video"),
        pytest.param(each(0, [1], X, ANY), 16.0, 0.6, id="sync-pos"),
        pytest.param(each(1, X, [1], [0]), 8.0, 0.3, id="black"),
        pytest.param(each(1, X, [0], ANY), 8.0, 0.3, id="blank"),
        pytest.param(each(0, [0], X, ANY), 0, 0, id="sync-neg"),
    ],
)
def test_table_9(inputs, ma, volts):
    for pins in inputs:
        assert_level(settled(0, 0, 1, **pins), OUTPUTS, ma, volts)
        for mode in YPBPR:
            assert_level(settled(*mode, 1, **pins), ["agy"], ma, volts)


@pytest.mark.parametrize(
    ("inputs", "ma", "volts"),
    [
        pytest.param(each(1, X, [1], [255]), 18.67, 0.7, id="max"),
        pytest.param(each(1, X, [1], [51]), 3.734, 0.14, id="video"),
        pytest.param(each(0, [1], X, ANY), 17.33, 0.65, id="sync-pos"),
        pytest.param(each(1, X, [0], ANY), 9.33, 0.35, id="blank"),
        pytest.param(each(0, [0], X, ANY), 1.33, 0.05, id="sync-neg"),
        pytest.param(each(1, X, [1], [0]), 0, 0, id="min"),
    ],
)
@pytest.mark.parametrize("mode", YPBPR)
def test_table_10(mode, inputs, ma, volts):
    for pins in inputs:
        assert_level(settled(*mode, 1, **pins), ["abpb", "arpr"], ma, volts)


@pytest.mark.parametrize("sync_n", X)
@pytest.mark.parametrize(
    ("revision", "ins3_int", "code"),
    [("none", 0, 0), ("A", 0, 0), ("B", 0, 128), ("none", 1, 128), ("A", 1, 128), ("B", 1, 128)],
)
def test_note_1_blanking_levels(revision, ins3_int, code, sync_n):
    out = settled(0, 1, ins3_int, 77, {"revision": revision}, sync_n=sync_n | ins3_int)
    assert codes(out["abpb"]) == codes(out["arpr"]) == [code]


def test_every_code_is_the_nearest_unit():
    out = run(0, 0, 0, bpb=np.arange(256), blank_n=1)
    assert out["abpb"][8:264].tolist() == [round(code * 1023 / 255) for code in range(256)]


def test_three_ports_take_7_periods():
    out = run(0, 1, 0, gy=[10, 11], bpb=[20, 21], rpr=[30, 31], blank_n=1).cut(7, 11)
    assert codes(out["agy"], 438) == [0, 10, 11, 0]
    assert (codes(out["abpb"]), codes(out["arpr"])) == ([0, 20, 21, 0], [0, 30, 31, 0])


def test_two_ports_take_8_periods():
    out = run(1, 0, 0, gy=[10, 11, 12, 13], bpb=99, rpr=[20, 30, 22, 32], blank_n=1).cut(8, 14)
    assert codes(out["agy"], 438) == [0, 10, 11, 12, 13, 0]
    assert codes(out["abpb"]) == [0, 20, 20, 22, 22, 0]
    assert codes(out["arpr"]) == [0, 30, 30, 32, 32, 0]


def test_one_port_takes_9_periods():
    out = run(1, 1, 0, gy=[20, 10, 30, 11, 22, 12, 32, 13], bpb=99, rpr=99, blank_n=1).cut(9, 19)
    assert codes(out["agy"], 438) == [0, 10, 10, 11, 11, 12, 12, 13, 13, 0]
    assert codes(out["abpb"]) == [0, 20, 20, 20, 20, 22, 22, 22, 22, 0]
    assert codes(out["arpr"]) == [0, 30, 30, 30, 30, 32, 32, 32, 32, 0]


@pytest.mark.parametrize("gap", [1, 2, 3, 4])
def test_blank_restarts_the_sample_sequence(gap):
    gy, blank_n = [1, 2, 3] + [9] * gap + [20, 10, 30, 11], [1] * 3 + [0] * gap + [1] * 4
    out = run(1, 1, 0, gy=gy, blank_n=blank_n).cut(13 + gap, 17 + gap)
    assert codes(out["agy"], 438) == [10, 10, 11, 11]
    assert (codes(out["abpb"]), codes(out["arpr"])) == ([20] * 4, [30] * 4)


@pytest.mark.parametrize(
    ("name", "m1", "m2_int", "periods"),
    [("gbr", 0, 0, 7), ("ypbpr444", 0, 1, 7), ("ypbpr422-2x8", 1, 0, 8), ("ypbpr422-1x8", 1, 1, 9)],
)
def test_table_1_and_the_latency_of_sync(name, m1, m2_int, periods):
    mode = INPUT_MODES[name]
    assert (mode.m1, mode.m2_int, mode.latency_rows) == (m1, m2_int, periods + 1)
    for follow, row in ((True, periods + 1), (False, 8)):
        out = run(m1, m2_int, 0, {"controls_follow_data": follow}, sync_n=[0, 0], sync_t=[0, 1])
        assert out["agy"][row - 1 : row + 3].tolist() == [438, 0, 876, 438]


def test_m1_has_no_input_register():
    block = Block(IDLE | {"m1": [0] * 3 + [1] + [0] * 10, "m2": 0})
    assert np.flatnonzero(Ths8134Model(revision="B").step(block)["abpb"]).tolist() == [3 + 7]


@pytest.mark.parametrize("row", range(12))
def test_table_2_m2_is_latched_on_the_second_edge(row):
    # SYNC's fall is first registered in row 2 and its rise in row 7.
    block = Block(
        IDLE | {"m1": 0, "m2": np.arange(24) == row, "sync_n": [1, 1] + [0] * 5 + [1] * 17}
    )
    blanking = Ths8134Model(revision="B").step(block)["abpb"][-1]
    assert blanking == {3: 438, 8: 514}.get(row, 0)


@pytest.mark.parametrize(
    ("wiring", "m2_int", "ins3_int"),
    [("low", 0, 0), ("high", 1, 1), ("sync", 0, 1), ("inverted-sync", 1, 0)],
)
def test_table_3_wirings(wiring, m2_int, ins3_int):
    assert M2_WIRINGS[wiring] == (m2_int, ins3_int)
    tip = settled(0, m2_int, ins3_int, options={"revision": "B"}, sync_n=0, sync_t=1)["arpr"][0]
    assert tip == {"low": 0, "high": 952, "sync": 876, "inverted-sync": 514}[wiring]


def test_an_output_without_sync_may_be_assumed_to_keep_its_data():
    options = {"blank_during_sync": False}
    assert settled(0, 0, 0, 255, options, sync_n=0, blank_n=1)["arpr"][0] == 1023
    assert settled(0, 0, 1, 255, options, sync_n=0, blank_n=1)["arpr"][0] == 0


def test_reset_empties_the_pipeline_and_restores_the_latches():
    rst = np.arange(30) == 10
    block = Block(IDLE | {"rst": rst, "gy": 255, "bpb": 255, "blank_n": 1, "m1": 0, "m2": 0})
    out = Ths8134Model(power_up=(0, 1)).step(block)
    after = [0] * 7 + [438] + [1461] * 3
    assert out["agy"][:22].tolist() == out["abpb"][:22].tolist() == after * 2
    assert out["agy"].dtype == out["abpb"].dtype == np.uint16


@pytest.mark.parametrize("seed", range(4))
def test_cuts_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    pins = {name: rng.integers(0, 256, 2000, np.uint8) for name in ("gy", "bpb", "rpr")}
    odds = {"rst": 0.01, "sync_n": 0.9, "sync_t": 0.5, "blank_n": 0.9, "m1": 0.8, "m2": 0.5}
    block = Block(pins | {name: rng.random(2000) < p for name, p in odds.items()})
    assert step_in_pieces(Ths8134Model(), block, seed) == Ths8134Model().step(block)


def test_levels_follow_the_board():
    white = settled(0, 0, 0, 255, blank_n=1)
    board = Ths8134Board(vref_v=1.2, rfs_ohm=500, load_ohm=75)
    assert board.volts(white)["agy"][0] == pytest.approx(1461 / 172 * 1.2 / 500 * 75)


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="revision 'C'; use one of: none, A, B"):
        Ths8134Model(revision="C")
    with pytest.raises(InputError, match="power_up"):
        Ths8134Model(power_up=(2, 0))
