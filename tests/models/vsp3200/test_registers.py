import pytest

from frontporch.models import InputError
from frontporch.models.vsp3200 import Assumptions, Config, Vsp3200RegistersModel
from frontporch.models.vsp3200.layout import REGISTERS
from tests.models.vsp3200.pins import IDLE, last, parallel, read, rows, serial, shift
from tests.support import step_in_pieces

NAMES = ["cfg", "offset_r", "offset_g", "offset_b", "gain_r", "gain_g", "gain_b"]
WIDTHS = [8, 10, 10, 10, 6, 6, 6]


def after(changes, **options):
    return last(Vsp3200RegistersModel(**options).step(rows(changes)))


def values(changes, **options):
    state = after(changes, **options)
    return [state[name] for name in NAMES]


def test_table_iii():
    table = [(r.name, r.address, r.width) for r in REGISTERS]
    assert table == list(zip(NAMES, range(7), WIDTHS, strict=True))
    assert values([]) == [0] * 7


@pytest.mark.parametrize("port", [serial, parallel])
@pytest.mark.parametrize("address", range(8))
def test_a_write_reaches_one_register_cut_to_its_width(port, address):
    expected = [0x36D % 2**width if n == address else 0 for n, width in enumerate(WIDTHS)]
    assert values(port(address, 0x36D)) == expected


def test_a_write_shows_in_the_row_of_the_leading_edge():
    block = rows(serial(4, 9))
    assert Vsp3200RegistersModel().step(block)["gain_r"][-3:].tolist() == [0, 9, 9]


@pytest.mark.parametrize("address", range(8))
def test_parallel_read(address):
    written = [0x42, 0x201, 0x302, 0x3FF, 1, 33, 63, 0]
    changes = [c for item in enumerate(written) for c in serial(*item)] + read(address)
    out = Vsp3200RegistersModel().step(rows(changes))
    assert out["b_oe"].tolist() == [0] * (len(out) - 2) + [1, 0]
    assert out["b_out"][-3:].tolist() == [0, written[address], 0]


@pytest.mark.parametrize(
    ("oe_n", "ps", "by_serial", "by_bus", "reads"),
    [(0, 0, 5, 0, 0), (0, 1, 0, 0, 0), (1, 0, 5, 0, 0), (1, 1, 0, 7, 1)],
)
def test_table_iv(oe_n, ps, by_serial, by_bus, reads):
    state = after([{"oe_n": oe_n, "ps": ps, "b_in": 2 << 10 | 7}, *serial(1, 5), {"rd": 1}])
    assert (state["offset_r"], state["offset_g"], state["b_oe"]) == (by_serial, by_bus, reads)


def test_the_parallel_port_is_dead_while_demultiplexed():
    state = after(parallel(0, 0x80) + parallel(1, 5) + read(0)[:2])
    assert (state["cfg"], state["offset_r"], state["b_oe"]) == (0x80, 0, 0)
    assert after(parallel(0, 0x80) + serial(0, 0) + parallel(1, 5))["offset_r"] == 5


def test_the_vsp3210_has_no_parallel_port():
    assert values(parallel(1, 5), part="vsp3210") == [0] * 7
    block = rows(serial(1, 5)).select("sclk", "sd", "wrt")
    assert Vsp3200RegistersModel(part="vsp3210").step(block)["offset_r"][-1] == 5


def test_a_frame_is_the_last_thirteen_bits():
    assert after(shift("11" + "010" + "0000000011"))["offset_g"] == 3
    assert after(serial(4, 1) + shift("01" + "0000000011"))["gain_g"] == 3


def test_the_second_set_of_assumptions():
    bits = "1010000000" + "000" + "110"  # data 5, padding, address 3, each LSB first
    assert Assumptions.of("alternate").frame(3, 5) == [int(bit) for bit in bits]
    changes = [c for bit in bits for c in ({"sd": int(bit), "sclk": 1}, {"sclk": 0})]
    changes += [{"wrt": 0}, {"wrt": 1}, {"oe_n": 1, "ps": 1, "b_in": 3 << 10}, {"rd": 0}]
    block = rows(changes, IDLE | {"sclk": 1, "wrt": 1, "rd": 1})
    state = last(Vsp3200RegistersModel(assumptions="alternate").step(block))
    assert (state["offset_b"], state["b_out"]) == (5, 5)


def test_cuts_do_not_matter():
    block = rows(serial(1, 0x155) + parallel(5, 21) + read(1) + [{"ps": 0}] + serial(0, 0x88))
    assert step_in_pieces(Vsp3200RegistersModel(), block) == Vsp3200RegistersModel().step(block)


def test_table_v():
    words = {
        0x02: Config(high_reference=True),
        0x04: Config(external_reference=True),
        0x08: Config(one_channel=True),
        0x10: Config(channel="blue"),
        0x20: Config(channel="green"),
        0x40: Config(bgr=True),
        0x80: Config(demultiplexed=True),
    }
    for word, config in words.items():
        assert (config.word, Config.from_word(word)) == (word, config)
    assert len({config.word for config in Config.every("vsp3200")}) == 30
    assert [config.word >> 7 for config in Config.every("vsp3210")] == [1] * 15


def test_assumptions_as_text():
    custom = Assumptions.of("adc_latency=5, msb_first=false")
    assert custom == Assumptions(adc_latency=5, msb_first=False) == Assumptions.of(str(custom))
    assert str(Assumptions()) == "default"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alternat", "did you mean alternate"),
        ("latency=3", "unknown assumption 'latency'"),
        ("adc_latency=0", "from 1 to 16"),
        ("adc_latency=x", "whole number"),
        ("msb_first=2", "msb_first"),
    ],
)
def test_bad_assumptions(text, message):
    with pytest.raises(InputError, match=message):
        Assumptions.of(text)
