// Intel's multiplier, divider and counter.

module lpm_mult #(
    parameter lpm_widtha = 1, lpm_widthb = 1, lpm_widthp = 1, lpm_widths = 1, lpm_representation = "UNSIGNED",
    parameter lpm_pipeline = 0, lpm_type = "lpm_mult", lpm_hint = "UNUSED"
) (
    input [lpm_widtha-1:0] dataa, input [lpm_widthb-1:0] datab, input [lpm_widths-1:0] sum,
    input aclr, sclr, clock, input tri1 clken, output [lpm_widthp-1:0] result
);
  localparam SIGNED = lpm_representation == "SIGNED", BOTH = lpm_widtha + lpm_widthb;
  localparam FULL = BOTH > lpm_widths ? BOTH : lpm_widths;
  wire signed [FULL+lpm_widthp:0] product = $signed({SIGNED && dataa[lpm_widtha-1], dataa})
      * $signed({SIGNED && datab[lpm_widthb-1], datab}) + $signed({SIGNED && sum[lpm_widths-1], sum});
  // A narrow result is the upper bits.
  wire [lpm_widthp-1:0] kept = product >>> (FULL > lpm_widthp ? FULL - lpm_widthp : 0);
  reg [lpm_pipeline*lpm_widthp:0] stages = 0;
  always @(posedge clock or posedge aclr) if (aclr) stages <= 0; else if (clken) stages <= sclr ? 0 : {stages, kept};
  if (lpm_pipeline) assign result = stages[lpm_pipeline*lpm_widthp-1-:lpm_widthp];
  else assign result = kept;
endmodule

module lpm_divide #(
    parameter lpm_widthn = 1, lpm_widthd = 1, lpm_nrepresentation = "UNSIGNED", lpm_drepresentation = "UNSIGNED",
    parameter lpm_pipeline = 0, lpm_type = "lpm_divide", lpm_hint = "LPM_REMAINDERPOSITIVE=TRUE"
) (
    input [lpm_widthn-1:0] numer, input [lpm_widthd-1:0] denom, input clock, aclr, input tri1 clken,
    output [lpm_widthn-1:0] quotient, output [lpm_widthd-1:0] remain
);
  if (lpm_nrepresentation != "UNSIGNED" || lpm_drepresentation != "UNSIGNED")
    frontporch_refuse #("lpm_nrepresentation and lpm_drepresentation must be UNSIGNED") signs ();
  wire [lpm_widthn-1:0] whole = denom == 0 ? {lpm_widthn{1'b1}} : numer / denom;
  wire [lpm_widthd-1:0] rest = denom == 0 ? numer : numer % denom;
  frontporch_pipeline #(lpm_widthn + lpm_widthd, lpm_pipeline, 1) stages ({quotient, remain}, clock, clken, aclr, {whole, rest});
endmodule

module lpm_counter #(
    parameter lpm_width = 1, lpm_direction = "UNUSED", lpm_modulus = 0, lpm_avalue = "UNUSED", lpm_svalue = "UNUSED",
    parameter lpm_pvalue = "UNUSED", lpm_port_updown = "PORT_CONNECTIVITY", lpm_type = "lpm_counter", lpm_hint = "UNUSED"
) (
    input clock, input tri1 clk_en, cnt_en, updown, input aclr, aset, aload, sclr, sset, sload,
    input [lpm_width-1:0] data, input tri1 cin, output [lpm_width-1:0] q, output cout, output [15:0] eq
);
  localparam [lpm_width-1:0] LAST = lpm_modulus - 1;
  if (lpm_avalue != "UNUSED" || lpm_svalue != "UNUSED" || lpm_pvalue != "UNUSED")
    frontporch_refuse #("lpm_avalue, lpm_svalue and lpm_pvalue must be UNUSED") values ();
  reg [lpm_width-1:0] count = 0;
  wire up = lpm_direction == "UP" || lpm_direction != "DOWN" && (lpm_port_updown == "PORT_UNUSED" || updown);
  wire at_end = count == (up ? LAST : 0), at_once = aclr || aset || aload;
  always @(posedge clock or posedge at_once)
    if (at_once) count <= aclr ? 0 : aset ? ~0 : data;
    else if (clk_en) begin
      if (sclr || sset || sload) count <= sclr ? 0 : sset ? ~0 : data;
      else if (cnt_en && cin) count <= at_end ? (up ? 0 : LAST) : up ? count + 1 : count - 1;
    end
  assign q = count, cout = cin && at_end, eq = 1 << count;
endmodule
