// The syncs of `video_timing`. A step is one pixel clock, and `rst` is free in every step.
module timing #(
    parameter H_ACTIVE = 1, H_FRONT = 1, H_SYNC = 1, H_TOTAL = 4, H_HIGH = 0,
    parameter V_ACTIVE = 1, V_FRONT = 1, V_SYNC = 1, V_TOTAL = 4, V_HIGH = 0,
    parameter FIELDS = 1,
    parameter COVER_FRAME = 0  // Only a small raster's frame is within reach of a search.
) (input clk, rst);
    localparam FRAME = H_TOTAL * V_TOTAL, FIELD = FRAME / FIELDS;
    localparam V_FIRST = V_FRONT * H_TOTAL + H_FRONT;

    wire hsync, vsync;
    wire [$clog2(H_TOTAL)-1:0] x;
    wire [$clog2(V_TOTAL)-1:0] y;
    video_timing dut (.clk(clk), .rst(rst), .hsync(hsync), .vsync(vsync), .x(x), .y(y));
    wire h_active = hsync == H_HIGH, v_active = vsync == V_HIGH;

    // Clocks since each sync's leading edge. The raster starts just after a frame's last pixel.
    reg running = 0;
    reg [$clog2(H_TOTAL)-1:0] h_age;
    reg [$clog2(FIELD)-1:0] v_age;
    reg [1:0] vsyncs;
    always @(posedge clk) begin
        running <= !rst;
        h_age <= !running ? (H_TOTAL - H_FRONT) % H_TOTAL : h_age == H_TOTAL - 1 ? 0 : h_age + 1;
        v_age <= !running ? (FIELD - V_FIRST) % FIELD : v_age == FIELD - 1 ? 0 : v_age + 1;
        vsyncs <= !running ? 0 : vsyncs + (v_age == 0);
    end

    always @* begin
        hsync_width_and_period: assert (h_active == (running && h_age < H_SYNC));
        vsync_width_and_period: assert (v_active == (running && v_age < V_SYNC * H_TOTAL));
        whole_hsync: cover (running && h_age == H_SYNC && !h_active);
    end
    if (COVER_FRAME) always @* whole_frame: cover (running && v_active && vsyncs == FIELDS + 1);

`ifdef LEMMAS
    // The ages follow from the position that the core shows. The odd rows are the second field.
    localparam ODD_ROWS = (V_TOTAL + 1) / 2, H_EDGE = H_ACTIVE + H_FRONT;
    localparam LAST_LINE = FIELDS == 1 ? V_ACTIVE - 1 : ODD_ROWS + V_ACTIVE / 2 - 1;
    localparam V_EDGE = (LAST_LINE * H_TOTAL + H_ACTIVE + V_FIRST) % FIELD;
    wire [$clog2(V_TOTAL)-1:0] line = FIELDS == 1 ? y : y[0] * ODD_ROWS + (y >> 1);
    wire [$clog2(FRAME):0] place = line * H_TOTAL + x, aged = v_age + V_EDGE;
    always @* if (running) begin
        lemma_ranges: assert (x < H_TOTAL && y < V_TOTAL && h_age < H_TOTAL && v_age < FIELD);
        lemma_h_age: assert (x == h_age + H_EDGE || x + H_TOTAL == h_age + H_EDGE);
        lemma_v_age: assert (place == aged || place + FIELD == aged || place == aged + FIELD);
    end
`endif
endmodule
