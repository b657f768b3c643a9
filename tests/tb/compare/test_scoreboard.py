import json
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.tb import Scoreboard

RAMP = np.arange(200, dtype=np.uint8)


def corrupted(values, *rows):
    values = values.copy()
    values[list(rows)] ^= 0x55
    return values


def board_of(expected, observed, inputs=None, **options):
    board = Scoreboard("dut", **options)
    board.expect(expected, inputs)
    board.observe(observed)
    return board


def findings(expected, observed, **options):
    return {f.rule: f for f in board_of(expected, observed, **options).finish()}


def test_equal_streams_pass_and_count_their_cycles():
    board = board_of(Block({"q": RAMP}), Block({"q": RAMP.astype(np.int64)}))
    assert (board.finish(), board.cycles_checked, board.excerpt) == ([], 200, None)


def test_the_failure_says_where_what_and_why():
    r, b = np.zeros((2, 12), np.uint8)
    r[5:], b[5:] = 200, 17
    expected = Block({"ior": r, "iog": 142, "iob": b})
    observed = Block({"ior": b, "iog": 142, "iob": r})
    [finding] = board_of(expected, observed, locate=lambda cycle: (0, 1, cycle - 5)).finish()
    assert finding.message == (
        "dut: 7 of 12 cycles differ, first at cycle 5 (frame 0, line 1, pixel 0)\n"
        "           ior  iog  iob\n"
        "expected   200  142   17\n"
        "observed    17  142  200"
    )
    assert finding.cause == "red and blue are swapped (explains every mismatch)"
    assert (finding.signal, finding.measured, finding.expected) == ("ior", "17", "200")
    assert (finding.cycle, finding.line, finding.count) == (5, 1, 7)


@pytest.mark.parametrize("row", [0, 1, 100, 199])
def test_one_wrong_cycle_is_found_exactly(row):
    found = findings(Block({"p": RAMP, "q": RAMP}), Block({"p": RAMP, "q": corrupted(RAMP, row)}))
    finding = found.pop("output-mismatch")
    assert (finding.cycle, finding.signal, finding.count, finding.cause) == (row, "q", 1, None)
    assert not found


def test_latency_lines_the_streams_up_and_cycles_count_as_observed():
    late = np.concatenate([[9, 9, 9], RAMP])
    assert not findings(Block({"q": RAMP}), Block({"q": late}), latency=3)
    assert "output-mismatch" in findings(Block({"q": RAMP}), Block({"q": late}), latency=2)
    found = findings(Block({"q": RAMP}), Block({"q": corrupted(late, 10)}), latency=3)
    assert found["output-mismatch"].cycle == 10


def test_skip_passes_over_just_the_first_cycles():
    observed = Block({"q": corrupted(RAMP, 0, 3)})
    assert not findings(Block({"q": RAMP}), observed, skip=4)
    assert findings(Block({"q": RAMP}), observed, skip=3)["output-mismatch"].cycle == 3


@pytest.mark.parametrize("side", ["measured", "expected"])
def test_an_unknown_bit_is_a_mismatch_on_either_side(side):
    blocks = [Block({"q": RAMP}), Block({"q": RAMP}, {"q": (RAMP == 7).astype(np.uint8)})]
    finding = findings(*blocks[:: 1 if side == "measured" else -1])["output-mismatch"]
    assert (finding.cycle, getattr(finding, side)) == (7, "X")


def test_unknown_on_both_sides_is_no_match():
    block = Block({"q": RAMP}, {"q": (RAMP == 7).astype(np.uint8)})
    assert findings(block, block)["output-mismatch"].cycle == 7


@pytest.mark.parametrize(
    ("expected", "observed"),
    [
        ([1.0, 2.5], np.array([1, 2], np.uint8)),
        ([1.0, np.nan], np.array([1, 0], np.uint8)),
        ([1.0, np.nan], [1.0, np.nan]),
        ([1.0, 2.0**60], np.array([1, 2**60 + 1], np.uint64)),
        (np.array([1, 2**60 + 1], np.uint64), [1.0, 2.0**60]),
        ([1, -1], np.array([1, 2**64 - 1], np.uint64)),
        ([1, 256], np.array([1, 0], np.uint8)),
    ],
)
def test_no_type_lets_a_mismatch_through(expected, observed):
    board = board_of(Block({"q": expected}), Block({"q": observed}))
    assert [(f.rule, f.cycle) for f in board.finish()] == [("output-mismatch", 1)]
    json.dumps(board.excerpt, allow_nan=False)


def test_whole_floats_match_integers():
    assert not findings(Block({"q": RAMP.astype(float)}), Block({"q": RAMP}))


@pytest.mark.parametrize(
    ("cycles", "words"), [(150, "30 cycles never came"), (200, "20 extra cycles came")]
)
def test_missing_and_extra_cycles(cycles, words):
    [finding] = findings(Block({"q": RAMP[:180]}), Block({"q": RAMP[:cycles]})).values()
    assert (finding.rule, finding.measured, finding.expected) == ("cycle-count", cycles, 180)
    assert words in finding.message


def test_nothing_checked_is_no_pass():
    assert [f.rule for f in Scoreboard("dut").finish()] == ["nothing-checked"]
    assert list(findings(Block({"q": RAMP}), Block({"q": RAMP}), skip=200)) == ["nothing-checked"]
    assert list(findings(Block({"q": RAMP[:0]}), Block({"q": RAMP[:0]}))) == ["nothing-checked"]


def test_one_wrong_slot_of_a_serial_column():
    slots = RAMP[:70].reshape(10, 7)
    wrong = corrupted(RAMP[:70], 7 * 4 + 6).reshape(10, 7)
    finding = findings(Block({"q": slots}), Block({"q": wrong}))["output-mismatch"]
    assert (finding.cycle, finding.count, finding.measured) == (4, 1, "28,29,30,31,32,33,119")


@pytest.mark.parametrize("observed", [{"p": RAMP}, {"q": RAMP, "p": 0}, {"q": RAMP[:, None]}])
def test_unlike_columns_are_refused(observed):
    with pytest.raises(InputError, match="make them the same"):
        board_of(Block({"q": RAMP}), Block(observed))


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="latency is -1"):
        Scoreboard("dut", latency=-1)
    with pytest.raises(InputError, match="3 cycles of inputs came with 200"):
        Scoreboard("dut").expect(Block({"q": RAMP}), Block({"d": RAMP[:3]}))


@given(st.integers(1, 90), st.integers(1, 90), st.integers(0, 5), st.integers(0, 5))
def test_the_result_does_not_depend_on_the_cuts(ours, theirs, latency, skip):
    expected, inputs = Block({"q": RAMP}), Block({"d": RAMP[::-1]})
    observed = Block({"q": np.concatenate([RAMP[:latency], RAMP & 0xBF])})
    board = Scoreboard("dut", latency=latency, skip=skip)
    for block in observed.split(theirs):
        board.observe(block)
    for block, pins in zip(expected.split(ours), inputs.split(ours), strict=True):
        board.expect(block, pins)
    whole = board_of(expected, observed, inputs, latency=latency, skip=skip)
    assert board.finish() == whole.finish()
    assert board.finish()[0].cause.startswith("bit 6 of q is stuck at 0")
    assert board.excerpt == whole.excerpt
    assert board.excerpt["first_cycle"] == 40 + latency
    assert board.excerpt["expected"] == {"q": list(range(40, 88))}
    assert board.excerpt["inputs"] == {"d": list(range(159, 111, -1))}


def test_an_input_may_have_slots_in_some_blocks_only():
    board = Scoreboard("dut")
    board.expect(Block({"q": [0]}), Block({"bit_rst": [[0, 1]], "gone": 1}))
    board.expect(Block({"q": [0]}), Block({"bit_rst": [1]}))
    board.observe(Block({"q": [0, 1]}))
    assert board.excerpt["inputs"] == {"bit_rst": [[0, 1], [1, 1]]}


@pytest.mark.parametrize("stuck", [0, 4])
def test_memory_is_flat(stuck):
    def peak(blocks):
        rng, board = np.random.default_rng(1), Scoreboard("dut")
        tracemalloc.start()
        for _ in range(blocks):
            values = rng.integers(0, 256, 1 << 16, np.uint8)
            board.expect(Block({"q": values}))
            board.observe(Block({"q": values | stuck}))
        assert [f.cause[:5] for f in board.finish()] == ["bit 2"] * bool(stuck)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(60) < peak(6) + 300_000


def test_a_passing_run_does_not_even_load_the_diagnosis():
    script = """
import sys
from frontporch.models import Block
from frontporch.tb import Scoreboard
board = Scoreboard("dut")
board.expect(Block({"q": [1]})), board.observe(Block({"q": [1]}))
print(board.finish(), "frontporch.tb.compare.causes.cycles" in sys.modules)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout == "[] False\n"
