// The pulses of `sync_generator`. A step is one pixel clock, and `rst` is free in every step.
// The parameters are the fields of a broadcast `Format`, which also says what a slot is.
module composite_sync #(
    parameter LINE_CLOCKS = 4, LINES = 4, WIDTH = 1, FRONT_CLOCKS = 1, START_LINE = 1,
    parameter INTERLACED = 0, TRI_LEVEL = 0, SYNC_CLOCKS = 1, EQUALIZING_CLOCKS = 0,
    parameter BROAD_START = 0, BROAD_END = 1,
    parameter VSYNC_LINE = 1, PRE_EQUALIZING = 0, BROAD_PULSES = 1, POST_EQUALIZING = 0
) (input clk, rst);
    localparam LATENCY = 4, SLOTS = 1 + INTERLACED;

    wire sync_n, sync_t;
    sync_generator dut (.clk(clk), .rst(rst), .sync_n(sync_n), .sync_t(sync_t));

    // A line begins with its front porch, and line 0 follows a frame's last pixel.
    reg [$clog2(LINE_CLOCKS)-1:0] column = 0;
    reg [$clog2(LINES)-1:0] line = 0;
    wire line_ends = column == LINE_CLOCKS - 1;

    wire [SLOTS-1:0] low, high;
    for (genvar half = 0; half < SLOTS; half = half + 1) begin : slots
        // Slots since a vertical interval began. A field has as many slots as a frame has lines.
        localparam FIRST = (SLOTS * (START_LINE - VSYNC_LINE + LINES) + PRE_EQUALIZING) % LINES;
        wire [13:0] count = SLOTS * line + half + FIRST;
        wire [13:0] slot = count - (count >= 2 * LINES ? 2 * LINES : count >= LINES ? LINES : 0);
        wire vertical = slot < PRE_EQUALIZING + BROAD_PULSES + POST_EQUALIZING;
        wire broad = slot >= PRE_EQUALIZING && slot < PRE_EQUALIZING + BROAD_PULSES;
        wire used = vertical || half == 0;

        wire signed [14:0] at = column - FRONT_CLOCKS - half * LINE_CLOCKS / 2;
        wire pulse = TRI_LEVEL ? at >= -SYNC_CLOCKS && at < SYNC_CLOCKS
                               : at >= 0 && at < (vertical ? EQUALIZING_CLOCKS : SYNC_CLOCKS);
        assign low[half] = used && pulse || broad && at >= BROAD_START && at < BROAD_END;
        assign high[half] = TRI_LEVEL && used && pulse && at >= 0;
    end

    reg [LATENCY-1:0] lows = 0, highs = 0;
    reg was_low = 0, was_reset;
    always @(posedge clk) begin
        column <= rst || line_ends ? 0 : column + 1;
        line <= rst || line_ends && line == LINES - 1 ? 0 : line + line_ends;
        lows <= rst ? 0 : {lows, |low};
        highs <= rst ? 0 : {highs, |high};
        {was_low, was_reset} <= {!sync_n, rst};
    end

    always @* begin
        sync_n_pulses: assert (sync_n == !lows[LATENCY-1]);
        sync_t_pulses: assert (sync_t == highs[LATENCY-1]);
        whole_pulse: cover (was_low && sync_n && !was_reset);
    end

`ifdef LEMMAS
    // The ports show no position in blanking, but these probes of the core's counters do.
    wire [$clog2(LINE_CLOCKS)-1:0] core_x;
    wire [$clog2(LINES)-1:0] core_line;
    reg [$clog2(LINE_CLOCKS)-1:0] last_x = 0;
    reg [$clog2(LINES)-1:0] last_line = 0;
    always @(posedge clk) begin
        last_x <= column - (LINE_CLOCKS - WIDTH);
        last_line <= line;
    end
    always @* begin
        lemma_ranges: assert (column < LINE_CLOCKS && line < LINES);
        lemma_counters: assert (core_x == last_x && core_line == last_line);
    end
`endif
endmodule
