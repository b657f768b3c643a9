import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.finding import FindingLog, Rule
from frontporch.models.stream import Delay, Hold, Since


def test_a_scalar_is_a_pin_held_at_that_value():
    assert Block({"a": [1, 2, 3], "b": 300})["b"].tolist() == [300, 300, 300]


@pytest.mark.parametrize("columns", [{}, {"a": 1}, {"a": [1], "b": [1, 2]}])
def test_a_block_needs_one_length(columns):
    with pytest.raises(InputError, match="one length"):
        Block(columns)


def test_a_misspelt_column_is_named():
    with pytest.raises(InputError, match="no column 'hsnyc', only hsync"):
        Block({"hsync": [0]})["hsnyc"]


def test_unknown_bits_follow_their_column():
    block = Block({"a": [1, 0, 3], "b": [4, 5, 6]}, {"a": np.array([0, 2, 0])})
    assert Block.join(block.split(1)) == block
    assert block.cut(2).unknown == {}
    assert block.select(c="a").unknown["c"].tolist() == [0, 2, 0]
    assert (block | {"a": 7}).unknown == {}
    assert block != Block(block.columns)


def in_two(operation, cut, *columns):
    columns = [np.array(column) for column in columns]
    halves = [operation(*(c[part] for c in columns)) for part in (slice(cut), slice(cut, None))]
    return np.concatenate(halves).tolist()


@pytest.mark.parametrize("cut", range(8))
def test_streams_carry_their_state_over_any_cut(cut):
    values, events = [1, 2, 3, 4, 5, 6, 7], [0, 0, 0, 1, 0, 0, 1]
    assert in_two(Delay(2, init=9), cut, values) == [9, 9, 1, 2, 3, 4, 5]
    assert in_two(Delay(2, init=9), cut, values, events) == [9, 9, 1, 2, 9, 9, 5]
    assert in_two(Hold(init=9), cut, values, events) == [9, 9, 9, 4, 4, 4, 7]
    assert in_two(Since(init=5), cut, events) == [5, 6, 7, 0, 1, 2, 0]


def test_repeats_fold_into_the_first_finding():
    rule, log = Rule("some-rule", "Summary.", "Table 1"), FindingLog()
    log.extend(rule.broken("x", cycle=n, signal="a" if n < 3 else "b") for n in range(4))
    assert [(f.signal, f.cycle, f.count, f.source) for f in log] == [
        ("a", 0, 3, "Table 1"),
        ("b", 3, 1, "Table 1"),
    ]
