import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.ths8134 import Ths8134Checker


def check(text, **pins):
    """`text` has a row for each character: blanking, Sync, Video or Reset."""
    rows = np.array(list(text))
    controls = {"rst": rows == "R", "sync_n": rows != "S", "blank_n": rows == "V"}
    block = Block({"gy": 9, "bpb": 0, "rpr": 0, "m1": 0, "m2": 0} | controls | pins)
    results = []
    for cycles in (1, len(block)):
        checker = Ths8134Checker()
        for piece in block.split(cycles):
            checker.feed(piece)
        results.append([(finding.rule, finding.cycle) for finding in checker.finish()])
    assert results[0] == results[1]
    return results[0]


@pytest.mark.parametrize("m1", [0, 1])
@pytest.mark.parametrize("wiring", ["low", "high", "sync", "inverted-sync"])
def test_each_wiring_is_quiet(m1, wiring):
    text = "..SSS...VVVV" * 3
    delayed = np.array([row != "S" for row in ".." + text[:-2]])
    m2 = {"low": 0, "high": 1, "sync": delayed, "inverted-sync": ~delayed}[wiring]
    assert check(text, m1=m1, m2=m2) == []


@pytest.mark.parametrize(
    ("text", "cycle"), [("..VV.SS..VV", 2), ("SS...VV", 5), (".SSVV", 3), (".SS..VR..V", 9)]
)
def test_video_before_m2_is_caught(text, cycle):
    assert check(text) == [("ths8134-video-before-m2", cycle)]


def test_blank_may_be_tied_high_while_the_data_is_zero():
    assert check("..SS..VV", blank_n=1, gy=[0] * 6 + [9, 9]) == []


def test_a_change_of_mode_is_caught():
    assert check(".SS..SS...", m2=[0] * 8 + [1, 1]) == [("ths8134-mode-change", 8)]
    assert check("....", m1=[0, 0, 1, 1]) == [("ths8134-mode-change", 2)]
    assert check("..R..", m1=[0, 0, 0, 1, 1]) == []


@pytest.mark.parametrize("samples", range(1, 9))
@pytest.mark.parametrize(("m1", "m2", "group"), [(0, 1, 1), (1, 0, 2), (1, 1, 4)])
def test_a_split_pair_is_caught(m1, m2, group, samples):
    expected = [("ths8134-split-pair", 5 + samples)] if samples % group else []
    assert check(".SS.." + "V" * samples + ".", m1=m1, m2=m2) == expected
