"""What a design and its simulator say reaches the user."""

import pytest

from frontporch.models import FrontporchError
from frontporch.tb.project import console
from tests.tb.project.support import BODY_LINE, check, faults, levels, notes, top

LOUD = """\
always @(posedge clk) if (x == 3 && y == 17) $error("level %0d is low", y);
always @(posedge clk) if (x == 5 && y == 17) $fatal(1, "gave up");
always @(posedge clk) named: assert (y != 18 || x != 7);
always @(posedge clk) assert (y != 19 || x) else $warning("late by %0d", 2);
always @(posedge clk) if (x == 6 && y == 17) $finish;
always @(posedge clk) if (rst) $error("in reset");
always @(posedge clk) if (!x && y == 1) begin $display("line %0d", y); $info("fine"); end
if (1) $error("bad width"); if (0) $error("not built");
always @* if (!rst) assert (x < 48) else $error("never");
always @(posedge clk) if (x[0]) assert (x) begin end else $fatal; else unique case (x) 1: ; endcase
"""


def test_a_designs_own_failures_are_the_same_under_both_simulators(sim, tmp_path):
    run = check(tmp_path, LOUD, sim=sim)
    found = [
        (f.rule, f.severity, f.message.partition("top.v:")[2], f.cycle)
        for f in run.findings
        if f.rule.startswith("design-")
    ]
    early = "14: $error: in reset (not counted: it came before the design was running)"
    assert found == [
        ("design-error", "error", "16: $error: bad width", None),
        ("design-error", "error", "9: $error: level 17 is low", 17 * 48 + 3),
        ("design-error", "error", "10: $fatal: gave up", 17 * 48 + 5),
        ("design-assertion", "error", "11: assertion failed: (y != 18 || x != 7)", 18 * 48 + 7),
        ("design-warning", "warning", "12: $warning: late by 2", 19 * 48),
        ("design-error", "note", early, None),
    ]
    log = (tmp_path / "out/check/display.log").read_text()
    assert not run.passed and run.frames and "line 1\n" in log and "$info: fine" in log


def test_a_design_whose_checks_hold_is_quiet(tmp_path):
    run = check(tmp_path, 'always @(posedge clk) assert (x < 48) else $error("x");')
    assert run.passed and not faults(run) and "top.v" not in notes(run)
    assert not (tmp_path / "out/check/display.log").exists()


def test_a_check_within_a_constant_function_still_compiles(tmp_path):
    body = 'function integer f (input integer n); begin if (n < 0) $error("n"); f = n; end '
    run = check(tmp_path, body + "endfunction localparam K = f(5); assign level = K;")
    assert levels(tmp_path, run, 1) == [5] and not faults(run)


def test_a_trial_with_the_wrong_polarity_is_not_counted(tmp_path):
    body = "reg [9:0] held; always @(posedge clk) if (!rst) held <= held + (held < 500);"
    body += 'always @(posedge clk) if (held > 400) begin $error("long reset"); $finish; end'
    run = check(tmp_path, "", text=top(body, reset="!rst"))
    assert run.passed and not faults(run) and "in spite of its name" in notes(run)


def test_with_no_reset_the_first_cycle_counts(tmp_path):
    body = 'reg on; always @(posedge clk) begin on <= 1; if (!on) $error("first"); end'
    run = check(tmp_path, "", text=top(body, ports="", reset="0"))
    assert [rule for rule, _ in faults(run)] == ["design-error"]


def test_a_concurrent_assertion_moves_the_design_to_a_simulator_that_has_them(tmp_path):
    body = "property p; @(posedge clk) disable iff (rst) x == 9 |=> x == 11; endproperty\n"
    body += "steps: assert property (p);\n assert property (@(posedge clk) x < 48);\n"
    body += "always_comb assert final (x < 48);"
    body += 'cover property (p); always @(posedge clk) if (y == 2 && !x) $error("once");'
    run = check(tmp_path, body, sim=None)
    assert run.simulator == "verilator"
    [assertion, error] = faults(run)
    assert assertion[0] == "design-assertion" and f"top.v:{BODY_LINE + 1}: " in assertion[1]
    assert error[1].endswith("$error: once")
    assert "top.v:10: icarus cannot check this assertion" in notes(check(tmp_path, body))


def test_a_finish_is_named_with_its_line_and_the_designs_last_words(tmp_path):
    with pytest.raises(FrontporchError, match=r"(?s)ended early: .*top.v:9 .*\$stop.*goodbye"):
        check(tmp_path, 'always @(posedge clk) if (y == 7) begin $display("goodbye"); $stop; end')


def test_endless_printing_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(console, "MAX_LOG_BYTES", 5000)
    run = check(tmp_path, 'always @(posedge clk) $display("%0300d", x);')
    assert run.passed and "the first" in notes(run)
    assert (tmp_path / "out/check/display.log").stat().st_size == 5000


def test_a_simulators_warnings_have_the_users_line(sim, tmp_path):
    body = 'assign level = x[9];\nreg [7:0] m [0:1][0:1]; initial $readmemh("far.hex", m);'
    body = body if sim == "icarus" else body.splitlines()[0]
    run = check(tmp_path, body, {"far.hex": "1 2 3 4 5 6"}, sim=sim)
    assert f"top.v:{BODY_LINE}: {sim} warns: " in notes(run)
    complaints = [message for rule, message in faults(run) if rule == "simulator-warning"]
    assert ["top.v:10: " in text for text in complaints] == ([True] if sim == "icarus" else [])
