// The ports and parameters of Gowin's clock makers. ../plls.py has their formulas.

module rPLL #(
    parameter FCLKIN = "100.0", DYN_IDIV_SEL = "false", IDIV_SEL = 0, DYN_FBDIV_SEL = "false",
    FBDIV_SEL = 0, DYN_ODIV_SEL = "false", ODIV_SEL = 8, PSDA_SEL = "0000", DYN_DA_EN = "false",
    DUTYDA_SEL = "1000", CLKOUT_FT_DIR = 1'b1, CLKOUTP_FT_DIR = 1'b1, CLKOUT_DLY_STEP = 0,
    CLKOUTP_DLY_STEP = 0, CLKFB_SEL = "internal", CLKOUT_BYPASS = "false", CLKOUTP_BYPASS = "false",
    CLKOUTD_BYPASS = "false", DYN_SDIV_SEL = 2, CLKOUTD_SRC = "CLKOUT", CLKOUTD3_SRC = "CLKOUT",
    DEVICE = "GW1N-1"
) (
    output CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK, input CLKIN, CLKFB, input [5:0] FBDSEL, IDSEL,
    ODSEL, input [3:0] DUTYDA, PSDA, FDLY, input RESET, RESET_P
);
    frontporch_pll #(4) pll (
        .reference(CLKIN), .stop(RESET === 1'b1 || RESET_P === 1'b1),
        .changed(DYN_DA_EN == "true" && |PSDA === 1'b1),
        .clocks({CLKOUTD3, CLKOUTD, CLKOUTP, CLKOUT}), .locked(LOCK)
    );
endmodule

module PLLVR #(
    parameter FCLKIN = "100.0", DYN_IDIV_SEL = "false", IDIV_SEL = 0, DYN_FBDIV_SEL = "false",
    FBDIV_SEL = 0, DYN_ODIV_SEL = "false", ODIV_SEL = 8, PSDA_SEL = "0000", DYN_DA_EN = "false",
    DUTYDA_SEL = "1000", CLKOUT_FT_DIR = 1'b1, CLKOUTP_FT_DIR = 1'b1, CLKOUT_DLY_STEP = 0,
    CLKOUTP_DLY_STEP = 0, CLKFB_SEL = "internal", CLKOUT_BYPASS = "false", CLKOUTP_BYPASS = "false",
    CLKOUTD_BYPASS = "false", DYN_SDIV_SEL = 2, CLKOUTD_SRC = "CLKOUT", CLKOUTD3_SRC = "CLKOUT",
    DEVICE = "GW1NS-4"
) (
    output CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK, input CLKIN, CLKFB, input [5:0] FBDSEL, IDSEL,
    ODSEL, input [3:0] DUTYDA, PSDA, FDLY, input RESET, RESET_P, VREN
);
    frontporch_pll #(4) pll (
        .reference(CLKIN), .stop(RESET === 1'b1 || RESET_P === 1'b1),
        .changed(DYN_DA_EN == "true" && |PSDA === 1'b1),
        .clocks({CLKOUTD3, CLKOUTD, CLKOUTP, CLKOUT}), .locked(LOCK)
    );
endmodule

module PLL #(
    parameter FCLKIN = "100.0", DYN_IDIV_SEL = "false", IDIV_SEL = 0, DYN_FBDIV_SEL = "false",
    FBDIV_SEL = 0, DYN_ODIV_SEL = "false", ODIV_SEL = 8, PSDA_SEL = "0000", DYN_DA_EN = "false",
    DUTYDA_SEL = "1000", CLKOUT_FT_DIR = 1'b1, CLKOUTP_FT_DIR = 1'b1, CLKOUT_DLY_STEP = 0,
    CLKOUTP_DLY_STEP = 0, CLKFB_SEL = "internal", CLKOUT_BYPASS = "false", CLKOUTP_BYPASS = "false",
    CLKOUTD_BYPASS = "false", DYN_SDIV_SEL = 2, CLKOUTD_SRC = "CLKOUT", CLKOUTD3_SRC = "CLKOUT",
    DEVICE = "GW1N-4"
) (
    input CLKIN, CLKFB, RESET, RESET_P, RESET_I, RESET_S, input [5:0] FBDSEL, IDSEL, ODSEL,
    input [3:0] PSDA, FDLY, DUTYDA, output CLKOUT, LOCK, CLKOUTP, CLKOUTD, CLKOUTD3
);
    frontporch_pll #(4) pll (
        .reference(CLKIN), .stop(RESET === 1'b1 || RESET_P === 1'b1),
        .changed(DYN_DA_EN == "true" && |PSDA === 1'b1),
        .clocks({CLKOUTD3, CLKOUTD, CLKOUTP, CLKOUT}), .locked(LOCK)
    );
endmodule

module OSC #(
    parameter FREQ_DIV = 100, DEVICE = "GW1N-4"
) (
    output OSCOUT
);
    frontporch_pll #(1) pll (
        .reference(1'b0), .stop(1'b0), .changed(1'b0), .clocks(OSCOUT), .locked()
    );
endmodule

module OSCZ #(
    parameter FREQ_DIV = 100
) (
    output OSCOUT, input OSCEN
);
    frontporch_pll #(1) pll (
        .reference(1'b0), .stop(OSCEN !== 1'b1), .changed(1'b0), .clocks(OSCOUT), .locked()
    );
endmodule
