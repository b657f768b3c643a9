// The ports and parameters of Intel's clock makers. ../plls.py has their formulas.

module altpll #(
    parameter intended_device_family = "MAX 10", operation_mode = "NORMAL", pll_type = "AUTO",
    compensate_clock = "CLK0", scan_chain = "LONG", primary_clock = "inclk0",
    inclk0_input_frequency = 1000, inclk1_input_frequency = 0, gate_lock_signal = "NO",
    gate_lock_counter = 0, valid_lock_multiplier = 1, invalid_lock_multiplier = 5,
    switch_over_type = "AUTO", switch_over_on_lossclk = "OFF", switch_over_on_gated_lock = "OFF",
    enable_switch_over_counter = "OFF", switch_over_counter = 0, feedback_source = "EXTCLK0",
    bandwidth = 0, bandwidth_type = "UNUSED", lpm_hint = "UNUSED", spread_frequency = 0,
    down_spread = "0.0", self_reset_on_gated_loss_lock = "OFF", self_reset_on_loss_lock = "OFF",
    width_clock = 6, width_phasecounterselect = 4, scan_chain_mif_file = "UNUSED",
    clk6_multiply_by = 1, clk5_multiply_by = 1, clk4_multiply_by = 1, clk3_multiply_by = 1,
    clk2_multiply_by = 1, clk1_multiply_by = 1, clk0_multiply_by = 1, clk6_divide_by = 1,
    clk5_divide_by = 1, clk4_divide_by = 1, clk3_divide_by = 1, clk2_divide_by = 1,
    clk1_divide_by = 1, clk0_divide_by = 1, clk6_phase_shift = "0", clk5_phase_shift = "0",
    clk4_phase_shift = "0", clk3_phase_shift = "0", clk2_phase_shift = "0", clk1_phase_shift = "0",
    clk0_phase_shift = "0", clk6_duty_cycle = 50, clk5_duty_cycle = 50, clk4_duty_cycle = 50,
    clk3_duty_cycle = 50, clk2_duty_cycle = 50, clk1_duty_cycle = 50, clk0_duty_cycle = 50, m = 0,
    vco_frequency_control = "AUTO", vco_phase_shift_step = 0, lpm_type = "altpll",
    port_clkena0 = "", port_clkena1 = "", port_clkena2 = "", port_clkena3 = "", port_clkena4 = "",
    port_clkena5 = "", port_extclkena0 = "", port_extclkena1 = "", port_extclkena2 = "",
    port_extclkena3 = "", port_extclk0 = "", port_extclk1 = "", port_extclk2 = "",
    port_extclk3 = "", port_clk0 = "", port_clk1 = "", port_clk2 = "", port_clk3 = "",
    port_clk4 = "", port_clk5 = "", port_clk6 = "", port_clk7 = "", port_clk8 = "", port_clk9 = "",
    port_scandata = "", port_scandataout = "", port_scandone = "", port_sclkout1 = "",
    port_sclkout0 = "", port_clkbad0 = "", port_clkbad1 = "", port_activeclock = "",
    port_clkloss = "", port_inclk1 = "", port_inclk0 = "", port_fbin = "", port_fbout = "",
    port_pllena = "", port_clkswitch = "", port_areset = "", port_pfdena = "", port_scanclk = "",
    port_scanaclr = "", port_scanread = "", port_scanwrite = "", port_enable0 = "",
    port_enable1 = "", port_locked = "", port_configupdate = "", port_phasecounterselect = "",
    port_phasedone = "", port_phasestep = "", port_phaseupdown = "", port_vcooverrange = "",
    port_vcounderrange = "", port_scanclkena = "", using_fbmimicbidir_port = "ON",
    clk0_time_delay = "0", clk1_time_delay = "0", clk2_time_delay = "0"
) (
    input [1:0] inclk, input fbin, pllena, clkswitch, areset, pfdena, input [5:0] clkena,
    input [3:0] extclkena, input scanclk, scanaclr, scanclkena, scanread, scanwrite, scandata,
    input [width_phasecounterselect-1:0] phasecounterselect, input phaseupdown, phasestep,
    configupdate, inout fbmimicbidir, output [width_clock-1:0] clk, output [3:0] extclk,
    output [1:0] clkbad, output enable0, enable1, activeclock, clkloss, locked, scandataout,
    scandone, sclkout0, sclkout1, phasedone, vcooverrange, vcounderrange, fbout, fref, icdrclk
);
    frontporch_pll #(width_clock) pll (
        .reference(inclk[0]), .stop(areset === 1'b1),
        .changed(port_configupdate == "PORT_USED" && configupdate === 1'b1), .clocks(clk),
        .locked(locked)
    );
endmodule

module altera_pll #(
    parameter reference_clock_frequency = "0 ps", fractional_vco_multiplier = "false",
    pll_type = "General", pll_subtype = "General", number_of_clocks = 1,
    operation_mode = "internal feedback", output_clock_frequency0 = "0 ps", phase_shift0 = "0 ps",
    duty_cycle0 = 50, output_clock_frequency1 = "0 ps", phase_shift1 = "0 ps", duty_cycle1 = 50,
    output_clock_frequency2 = "0 ps", phase_shift2 = "0 ps", duty_cycle2 = 50,
    output_clock_frequency3 = "0 ps", phase_shift3 = "0 ps", duty_cycle3 = 50,
    output_clock_frequency4 = "0 ps", phase_shift4 = "0 ps", duty_cycle4 = 50,
    output_clock_frequency5 = "0 ps", phase_shift5 = "0 ps", duty_cycle5 = 50,
    output_clock_frequency6 = "0 ps", phase_shift6 = "0 ps", duty_cycle6 = 50,
    output_clock_frequency7 = "0 ps", phase_shift7 = "0 ps", duty_cycle7 = 50,
    output_clock_frequency8 = "0 ps", phase_shift8 = "0 ps", duty_cycle8 = 50,
    output_clock_frequency9 = "0 ps", phase_shift9 = "0 ps", duty_cycle9 = 50,
    output_clock_frequency10 = "0 ps", phase_shift10 = "0 ps", duty_cycle10 = 50,
    output_clock_frequency11 = "0 ps", phase_shift11 = "0 ps", duty_cycle11 = 50,
    output_clock_frequency12 = "0 ps", phase_shift12 = "0 ps", duty_cycle12 = 50,
    output_clock_frequency13 = "0 ps", phase_shift13 = "0 ps", duty_cycle13 = 50,
    output_clock_frequency14 = "0 ps", phase_shift14 = "0 ps", duty_cycle14 = 50,
    output_clock_frequency15 = "0 ps", phase_shift15 = "0 ps", duty_cycle15 = 50,
    output_clock_frequency16 = "0 ps", phase_shift16 = "0 ps", duty_cycle16 = 50,
    output_clock_frequency17 = "0 ps", phase_shift17 = "0 ps", duty_cycle17 = 50
) (
    input refclk, refclk1, fbclk, rst, phase_en, updn, input [2:0] num_phase_shifts, input scanclk,
    input [4:0] cntsel, input [63:0] reconfig_to_pll, input extswitch, adjpllin, cclk,
    output [number_of_clocks-1:0] outclk, output fboutclk, locked, phase_done,
    output [63:0] reconfig_from_pll, output activeclk, output [1:0] clkbad, output [7:0] phout,
    output [1:0] lvds_clk, loaden, extclk_out, output [number_of_clocks-1:0] cascade_out,
    inout zdbfbclk
);
    frontporch_pll #(number_of_clocks) pll (
        .reference(refclk), .stop(rst === 1'b1), .changed(1'b0), .clocks(outclk), .locked(locked)
    );
endmodule
