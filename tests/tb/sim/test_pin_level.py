import pytest

from frontporch.models import FrontporchError, InputError
from frontporch.tb.sim import CocotbFailure, Design, run_cocotb
from frontporch.tb.sim.pin_level import call_cocotb

WIRE = Design(top="w", texts={"w.v": "module w (input a, output y); assign y = a; endmodule"})


def module(tmp_path, body, decorator="@cocotb.test()"):
    file = tmp_path / "checks.py"
    file.write_text(f"import os, cocotb\n{decorator}\nasync def check(dut):\n    {body}\n")
    return file


def test_passes_are_counted(tmp_path):
    assert run_cocotb(WIRE, module(tmp_path, "assert len(dut.a) == 1")) == 1


def test_a_failed_test_raises_with_its_log(tmp_path):
    with pytest.raises(CocotbFailure, match=r"(?s)failed check.*not two bits"):
        run_cocotb(WIRE, module(tmp_path, "assert len(dut.a) == 2, 'not two bits'"))


@pytest.mark.parametrize(
    ("body", "decorator", "message"),
    [
        ("pass", "", "ran no test"),
        ("pass", "@cocotb.test(skip=True)", "ran no test"),
        ("this is no Python", "@cocotb.test()", "ran no test"),
        ("os.abort()", "@cocotb.test()", "crashed"),
        ("while True: pass", "@cocotb.test()", "did not finish in 3 s"),
    ],
)
def test_no_test_a_crash_or_a_hang_is_never_a_pass(tmp_path, body, decorator, message):
    with pytest.raises(FrontporchError, match=message):
        run_cocotb(WIRE, module(tmp_path, body, decorator), timeout_s=3 if "while" in body else 60)


async def width_times(dut, factor):
    if factor < 0:
        raise InputError("use a positive factor")
    return len(dut.a) * factor


def test_a_call_returns_its_result_or_its_error():
    assert call_cocotb(WIRE, width_times, {"factor": 5}) == 5
    with pytest.raises(InputError, match="positive factor"):
        call_cocotb(WIRE, width_times, {"factor": -1})
