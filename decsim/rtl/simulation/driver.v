// Runs the calls in calls.hex on the twin, and prints how each ended. It stops at the first fault.
//
// calls.hex holds the cycle limit, and then a call a line: entry, x, y.
// An answer reads: = fault address result flags cycles microinstructions

`ifdef VERILATOR
module driver (input clk);
`else
module driver;
    reg clk = 0;
    initial forever #1 clk = !clk;
`endif
    localparam READ = 0, START = 1, RUN = 2;

    reg  [1:0]               phase = READ;
    reg  [`ADDRESS_BITS-1:0] entry = 0, next_entry;
    reg  [`NUMBER_BITS-1:0]  x = 0, y = 0, next_x, next_y;
    wire                     busy, unused_done, retire;
    wire [`NUMBER_BITS-1:0]  result;
    wire [`FLAG_BITS-1:0]    flags;
    wire [`FAULT_BITS-1:0]   fault;
    wire [`ADDRESS_BITS-1:0] address;

    decsim twin (
        .clk(clk), .rst(1'b0), .start(phase == START), .entry(entry), .x(x), .y(y),
        .busy(busy), .done(unused_done), .result(result), .flags(flags), .fault(fault),
        .address(address), .retire(retire)
    );

    integer    calls /* verilator public */;  // or Verilator 5.006 optimizes the descriptor away
    reg [63:0] limit, cycles, words;

    initial begin
        calls = $fopen("calls.hex", "r");
        if ($fscanf(calls, "%h", limit) != 1) $finish;
    end

    always @(posedge clk)
        case (phase)
            READ: begin
                if ($fscanf(calls, "%h %h %h", next_entry, next_x, next_y) != 3) $finish;
                {entry, x, y} <= {next_entry, next_x, next_y};
                {cycles, words} <= 0;
                phase <= START;
            end
            START:
                phase <= RUN;
            default:
                if (busy && cycles < limit) begin
                    cycles <= cycles + 1;
                    if (retire) words <= words + 1;
                end else begin
                    $display("= %h %h %h %h %h %h",
                             busy ? `FAULT_BITS'd`CYCLE_LIMIT : fault, address, result, flags, cycles, words);
                    if (busy || fault != 0) $finish;
                    phase <= READ;
                end
        endcase
endmodule
