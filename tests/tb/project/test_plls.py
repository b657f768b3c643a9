"""PLLs and oscillators. The frequencies are those that the vendors' calculators print."""

from fractions import Fraction

import pytest

from frontporch.models.errors import InputError
from frontporch.tb.project.cone import Cone
from frontporch.tb.project.files import Sources
from frontporch.tb.project.inputs import Inputs
from frontporch.tb.project.options import Options
from frontporch.tb.project.parse import Parsed
from frontporch.tb.project.survey import Survey
from tests.tb.check.support import RASTER, TINY_COUNTS, check, counts, faults, says, written

MMCM = """MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(37.125), .DIVCLK_DIVIDE(5),
    .CLKOUT0_DIVIDE_F(2.0), .CLKOUT1_DIVIDE(10), .CLKOUT1_PHASE(90.0), .CLKOUT2_DIVIDE(3))
    pll (.CLKIN1(board), .CLKFBIN(loop), .CLKFBOUT(loop), .CLKOUT0(a), .CLKOUT1(b), .CLKOUT2(idle));
"""
ICE40 = "SB_PLL40_PAD #(.DIVR(0), .DIVF(66), .DIVQ(5)) pll (.PACKAGEPIN(board), .PLLOUTCORE(a));"
ECP5 = """(* FREQUENCY_PIN_CLKI="25" *) EHXPLLL #(.CLKI_DIV(1), .CLKFB_DIV(5), .CLKOP_DIV(5),
    .CLKOP_CPHASE(2), .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(25), .CLKOS_CPHASE(2))
    pll (.CLKI(board), .CLKFB(a), .CLKOP(a), .CLKOS(b));"""
GOWIN = """rPLL pll (.CLKIN(board), .CLKOUT(a), .CLKOUTD3(b));
    defparam pll.FCLKIN = "27", pll.IDIV_SEL = 3, pll.FBDIV_SEL = 54, pll.ODIV_SEL = 2;"""
ALTPLL = """wire [4:0] all; altpll #(.inclk0_input_frequency(20000), .width_clock(5),
    .clk0_multiply_by(1007), .clk0_divide_by(2000), .clk1_multiply_by(2), .clk2_multiply_by(2),
    .clk2_phase_shift("-2500")) pll (.inclk({1'b0, board}), .clk(all));
    assign a = all[0], b = all[2:2];"""


def clocking(body, project=None, **clocks):
    """Without a simulator: the clocks of a design whose output depends on `a` and `b`."""
    text = f"""module top (input board, output reg q, r); wire a, b, loop, idle; {body}
        always @(posedge a) q <= !q; always @(posedge b) r <= !r; endmodule"""
    survey = Survey(Parsed(Sources({"top.v": text}, clocks=project or {}), "top", {}))
    cone = Cone(survey.parsed, survey.wiring, ["q", "r"])
    return Inputs(survey, cone, Options(clocks=clocks), link=False).clocking


def megahertz(found):
    assert found.are_known
    return [round(float(rate) / 1e6, 6) for rate in found.rates.values()]


@pytest.mark.parametrize(
    ("body", "clocks", "expected"),
    [
        (MMCM, {}, [371.25, 74.25]),
        (MMCM.replace("MMCME2_BASE", "MMCME2_ADV"), {}, [371.25, 74.25]),
        (
            "PLLE2_BASE #(.CLKIN1_PERIOD(8.0), .CLKFBOUT_MULT(8), .CLKOUT0_DIVIDE(40)) pll "
            "(.CLKIN1(board), .CLKOUT0(a));",
            {},
            [25],
        ),
        (
            "PLL_BASE #(.CLKIN_PERIOD(40.0), .CLKFBOUT_MULT(10), .CLKOUT0_DIVIDE(2), "
            '.CLKOUT1_DIVIDE(20), .CLK_FEEDBACK("CLKOUT0")) pll '
            "(.CLKIN(board), .CLKOUT0(a), .CLKOUT1(b));",
            {},
            [250, 25],
        ),
        (
            "DCM_SP #(.CLKIN_PERIOD(20.0), .CLKFX_MULTIPLY(13), .CLKFX_DIVIDE(10), "
            ".CLKDV_DIVIDE(2.5)) dcm (.CLKIN(board), .CLKDV(a), .CLKFX180(b));",
            {},
            [20, 65],
        ),
        (ICE40, {"board": "12MHz"}, [25.125]),
        (ECP5, {}, [125, 25]),
        (ECP5.replace("#(", '#(.CLKOS3_ENABLE("ENABLED"), .CLKOS3_DIV(0), '), {}, [125, 25]),
        (GOWIN, {}, [371.25, 123.75]),
        (ALTPLL, {}, [25.175, 100]),
        (
            'altera_pll #(.reference_clock_frequency("50.0 MHz"), .number_of_clocks(2), '
            '.output_clock_frequency0("100.663296 MHz"), .output_clock_frequency1("8.388608 MHz")) '
            "pll (.refclk(board), .outclk({b, a}));",
            {},
            [100.663296, 8.388608],
        ),
        ('SB_HFOSC #(.CLKHF_DIV("0b01")) osc (.CLKHFPU(1), .CLKHFEN(1), .CLKHF(a));', {}, [24]),
        ('OSCH #(.NOM_FREQ("53.2")) osc (.STDBY(0), .OSC(a));', {}, [53.2]),
    ],
)
def test_each_family_gives_its_frequencies_and_only_those_in_use(body, clocks, expected):
    found = clocking(body, **clocks)
    assert megahertz(found) == expected and found.ports == [] and found.findings == []


def test_phases_are_kept():
    assert [c.first_rise for c in clocking(MMCM).waves().values()] == [0, Fraction(5, 4)]
    assert [c.first_rise for c in clocking(ECP5).waves().values()] == [0, 0]
    assert [c.first_rise for c in clocking(ALTPLL).waves().values()] == [0, Fraction(3, 4)]


def test_a_cascade_goes_back_to_the_board_s_clock():
    second = "SB_PLL40_CORE #(.DIVF(39), .DIVQ(3)) next (.REFERENCECLK(loop), .PLLOUTGLOBAL(a));"
    body = ICE40.replace("(a)", "(loop)") + second
    assert megahertz(clocking(body, board="12MHz")) == [125.625]
    assert not clocking(body).are_known
    divider = 'CLKDIV #(.DIV_MODE("3.5")) divider (.HCLKIN(idle), .CLKOUT(loop));'
    body = ICE40.replace("(a)", "(idle)") + divider + second
    assert megahertz(clocking(body, board="14MHz")) == [41.875]


def test_a_flag_comes_before_the_constraints_and_those_before_the_cell():
    project = {"board": (50e6, "pins.sdc:3")}
    [finding] = (f for f in clocking(GOWIN, project).findings if f.rule == "pll-input")
    assert (finding.measured, finding.expected) == (50e6, 27e6) and "pins.sdc:3" in finding.message
    assert megahertz(clocking(GOWIN, project))[0] == 687.5
    assert clocking(GOWIN, project, board="27MHz").findings == []


def test_a_vco_out_of_range_is_a_warning():
    [finding] = clocking(ICE40, board="25MHz").findings
    assert (finding.rule, finding.severity, finding.measured) == (
        "pll-vco-range",
        "warning",
        1675e6,
    )


def test_a_pll_with_no_input_is_an_error():
    [finding] = clocking(GOWIN.replace("CLKIN(board)", "CLKIN(idle)")).findings
    assert finding.severity == "error" and "gets no clock" in finding.message


@pytest.mark.parametrize(
    ("body", "name"),
    [
        (GOWIN + 'defparam pll.DYN_FBDIV_SEL = "true";', "DYN_FBDIV_SEL"),
        (GOWIN + "defparam pll.FBDIV = 3;", "FBDIV is not modelled"),
        (ICE40.replace("DIVQ", "DIV_Q"), "DIV_Q is not modelled"),
        (MMCM.replace("(10)", "(0)"), "CLKOUT1_DIVIDE is 0"),
        (ECP5.replace("#(", '#(.FEEDBK_PATH("USERCLOCK"), '), "FEEDBK_PATH"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(body, name):
    with pytest.raises(InputError, match=rf"top\.v:\d: \w+: {name}"):
        clocking(body)


def board(folder, body, ports="", **options):
    text = f"""module top (input board, {ports} output hsync, vsync, de, output [7:0] r, g, b);
        wire pixel, locked; {body}
        raster picture (pixel, !locked, 8'd0, 4'd0, hsync, vsync, de, r, g, b); endmodule"""
    return check([written(folder, text), RASTER], top="top", **options)


TWO_CLOCKS = """wire fast; reg [3:0] seen; reg steady;
    if (0) begin end else if (1) begin MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.0),
        .CLKOUT0_DIVIDE_F(39.75), .CLKOUT1_DIVIDE(7), .CLKOUT1_DUTY_CYCLE(0.571)) \\bit
        (.CLKIN1(board), .RST(button), .CLKOUT0(pixel), .CLKOUT1(fast), .LOCKED(lock)); end
    always @(posedge fast) steady <= lock;
    assign locked = steady;"""


def test_a_design_runs_on_its_pll_and_waits_for_its_lock(sim, tmp_path):
    run = board(tmp_path, f"wire lock; {TWO_CLOCKS}", "input button,", sim=sim)
    assert run.passed and not faults(run) and counts(run) == TINY_COUNTS
    assert run.timing["pixel_clock_hz"] == pytest.approx(1e9 / 39.75, rel=1e-5)


def test_a_pll_that_is_held_in_reset_gives_no_picture(tmp_path):
    body = ICE40.replace("(a)", "(pixel), .LOCK(locked), .RESETB(%d)")
    assert board(tmp_path, body % 1, sim="icarus").passed
    assert "stuck-pin" in faults(board(tmp_path, body % 0, sim="icarus", mode="tiny-525i"))


@pytest.mark.parametrize(
    ("stub", "flag"),
    [("", "pixel"), ("module vendor (input i, output o, lock); endmodule", "u.o")],
)
def test_a_missing_clock_maker_is_named_and_can_be_stated(stub, flag, sim, tmp_path):
    body = "vendor u (.i(board), .o(pixel), .lock(locked));"
    body += "" if stub else "defparam u.DIVIDE = 2;"
    text = f"""module top (input board, output hsync, vsync, de); wire pixel, locked; {body}
        raster picture (pixel, !locked, 8'd0, 4'd0, hsync, vsync, de, , , ); endmodule {stub}"""
    files = [written(tmp_path, text), RASTER]
    with pytest.raises(InputError, match=f"vendor.*--clock {flag}=FREQUENCY"):
        check(files, top="top")
    run = check(files, top="top", clocks={flag: "9MHz"}, sim=sim)
    assert run.passed and run.timing["pixel_clock_hz"] == 9e6


def test_a_module_that_no_pin_depends_on_is_left_out(sim, tmp_path):
    body = """assign pixel = board, locked = board || 1; wire [3:0] more;
        ila_0 probe (.clk(board), .probe0(r), .trigger(undeclared));
        if (1) uart #(9600) serial (board, undeclared, more, tx);"""
    run = board(tmp_path, body, "output tx,", sim=sim)
    assert run.passed and says(run, "no module ila_0; it is left out") and says(run, "uart")


def test_a_keyboard_s_clock_is_no_second_clock(tmp_path):
    body = "reg seen; always @(negedge PS2_CLK) seen <= 1; assign pixel = clk, locked = !seen;"
    run = board(tmp_path, body, "input clk, PS2_CLK,", sim="icarus")
    assert run.passed and says(run, "PS2_CLK=1")
