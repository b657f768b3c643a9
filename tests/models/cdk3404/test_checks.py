import pytest

from frontporch.models import Block
from frontporch.models.cdk3404 import Cdk3404Checker


def check(cycles=100, **pins):
    checker = Cdk3404Checker()
    for block in Block({"r": 0, "g": 9, "b": 0} | pins).split(cycles):
        checker.feed(block)
    return [(finding.rule, finding.cycle, finding.count) for finding in checker.finish()]


@pytest.mark.parametrize("cycles", [1, 100])
def test_sync_in_the_picture_is_caught(cycles):
    rule = "cdk3404-sync-in-picture"
    assert check(cycles, g=0, sync_n=[1, 0, 0, 0, 1], blank_n=[0, 0, 1, 1, 1]) == [(rule, 2, 2)]
    assert check(cycles, sync_n=[0, 0, 1], blank_n=1) == [(rule, 0, 2)]


@pytest.mark.parametrize(
    "pins",
    [
        pytest.param({"sync_n": [1, 0, 1, 1], "blank_n": [0, 0, 0, 1]}, id="sync-in-blanking"),
        pytest.param({"sync_n": 0, "blank_n": [0, 1]}, id="sync-tied-low"),
        pytest.param({"sync_n": [0, 1], "blank_n": 1, "g": [0, 9]}, id="blank-tied-high"),
        pytest.param({"sync_n": [0, 1], "blank_n": 1, "rst": [1, 0]}, id="in-reset"),
    ],
)
def test_proper_use_is_quiet(pins):
    assert check(**pins) == []
