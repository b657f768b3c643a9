import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.finding import Rule
from frontporch.models.vsp3200 import Vsp3200Board, Vsp3200Checker, rules
from tests.models.vsp3200.pins import ROW_NS, parallel, pixels, read, rows, serial, session, shift
from tests.support import random_cuts

THREE, ONE = pixels(np.zeros((5, 3))), pixels(np.zeros((5, 3)), 1)
LINE_CLAMP = Block.join([THREE, pixels(np.zeros((50, 3)), clp=0)])


def moved(block, pin, by):
    return block | {pin: np.roll(block[pin], by)}


def unknown(block, pin, row):
    return Block(block.columns, {pin: (np.arange(len(block)) == row).astype(np.uint16)})


def check(blocks, **options):
    checker = Vsp3200Checker(**{"row_ns": ROW_NS} | options)
    for block in blocks:
        checker.feed(block)
    return checker.finish()


def case(name, block, **options):
    return pytest.param(block, options, id=name)


GOOD = [
    case("three channels", session({0: 0, 1: 5}, THREE)),
    case("one channel", session({0: 0x28}, ONE)),
    case("ck1 is free with three channels", moved(THREE, "ck1", 3)),
    case("exactly 8 MSPS", THREE, row_ns=125 / 6),
    case("parallel write and read", rows(parallel(1, 5) + read(1))),
    case("the parallel write that sets D7", rows(parallel(0, 0x80))),
    case("vsp3210", session({0: 0x80}, THREE), part="vsp3210"),
    case("line clamp", LINE_CLAMP),
    case("dc coupling", THREE | {"clp": 0}, board=Vsp3200Board(coupling_f=None)),
    case("lowest reference", session({0: 4}, THREE), board=Vsp3200Board(vref_v=0.25)),
    case("highest reference", session({0: 4}, THREE) | {"vref": 1.75}),
    case("sd unknown between edges", unknown(rows(serial(1, 5)), "sd", 0)),
    case("vref is ignored when internal", THREE | {"vref": 3.0}),
]
BROKEN = {
    "vsp3200-unknown-input": [
        case("clp", unknown(THREE, "clp", 5)),
        case("sd", unknown(rows(serial(1, 5)), "sd", 1)),
        case("data", unknown(rows(parallel(1, 5)), "b_in", 3)),
        case("floating data", rows(parallel(1, 5)) | {"host_oe": 0}),
        case("floating address", rows(read(1)) | {"host_oe": 0}),
    ],
    "vsp3200-ck1-phase": [
        case("low", session({0: 8}, moved(ONE, "ck1", 3))),
        case("on the edge", session({0: 8}, moved(ONE, "ck1", -1))),
    ],
    "vsp3200-ck2-phase": [
        case("three channels", moved(THREE, "ck2", -2)),
        case("on the edge", moved(THREE, "ck2", -1)),
        case("one channel", session({0: 8}, moved(ONE, "ck2", -2))),
    ],
    "vsp3200-sample-rate": [case("8.01 MSPS", THREE, row_ns=124.8 / 6)],
    "vsp3200-prohibited-mode": [case("ps high", rows([{"ps": 1}, {}]))],
    "vsp3200-parallel-demultiplexed": [
        case("write", rows(serial(0, 0x80) + parallel(1, 5))),
        case("read", rows(serial(0, 0x80) + read(1))),
    ],
    "vsp3200-bus-contention": [
        case("outputs enabled", rows([{"host_oe": 0x400}, {}])),
        case("during a read", rows([*read(1)[:2], {"host_oe": 0x1FFF}])),
    ],
    "vsp3200-serial-frame": [
        case("short", rows(shift("0" * 12))),
        case("long", rows(serial(1, 0) + shift("0" * 14))),
        case("empty", rows(serial(1, 0) + shift(""))),
    ],
    "vsp3200-serial-read": [case("rd", rows([{"rd": 1}]))],
    "vsp3200-d7-not-set": [
        case("power-on", THREE, part="vsp3210"),
        case("written as 0", session({0: 0x40}, THREE), part="vsp3210"),
    ],
    "vsp3200-missing-clamp": [
        case("never", THREE | {"clp": 0}),
        case("clp misses ck1", THREE | {"clp": 1 - THREE["ck1"]}),
        case("too long ago", LINE_CLAMP, board=Vsp3200Board(coupling_f=1e-10)),
    ],
    "vsp3200-reference-range": [
        case("low", session({0: 4}, THREE), board=Vsp3200Board(vref_v=0.24)),
        case("high", session({0: 4}, THREE) | {"vref": 1.76}),
        case("not driven", session({0: 4}, THREE)),
    ],
    "vsp3200-undocumented-write": [
        case("address 7", rows(serial(7, 0))),
        case("D0", rows(parallel(0, 1))),
        case("D4 and D5", rows(serial(0, 0x38))),
    ],
}


@pytest.mark.parametrize(("block", "options"), GOOD)
def test_quiet_on_a_good_design(block, options):
    assert check(random_cuts(block), **options) == []


@pytest.mark.parametrize(
    ("rule", "block", "options"),
    [pytest.param(r, *c.values, id=f"{r}, {c.id}") for r, cases in BROKEN.items() for c in cases],
)
def test_catches_a_broken_design(rule, block, options):
    found = check([block], **options)
    assert [finding.rule for finding in found] == [rule]
    assert check(random_cuts(block), **options) == found


def test_every_rule_has_a_broken_design():
    assert {rule.name for rule in vars(rules).values() if isinstance(rule, Rule)} == set(BROKEN)


def test_a_finding_says_where_and_how_much():
    (found,) = check([rows(shift("0" * 12))])
    assert found.message == "a serial frame has 12 bits instead of 13"
    assert (found.cycle, found.time_ns, found.measured, found.expected) == (26, 650, 12, 13)
    (found,) = check([THREE | {"time_ns": 10.0 * np.arange(len(THREE))}], row_ns=None)
    assert (found.time_ns, found.measured, found.count) == (60, 60, 14)
