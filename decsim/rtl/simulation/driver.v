// Runs the calls in calls.hex on the twin, and prints how each ended. It stops at the first fault.
//
// calls.hex holds the cycle limit, and then a call a line: entry, operands, modes, words of state.
// An answer reads: = fault address results flags cycles microinstructions modes state

`ifdef VERILATOR
module driver (input clk);
`else
module driver;
    reg clk = 0;
    initial forever #1 clk = !clk;
`endif
    localparam N = `NUMBER_BITS, READ = 0, LOAD = 1, START = 2, RUN = 3, UNLOAD = 4;
`ifdef STATE_WORDS
    localparam WORDS = `STATE_WORDS;
`else
    localparam WORDS = 0;
`endif

    reg  [2:0]               phase = READ;
    reg  [`ADDRESS_BITS-1:0] entry = 0, next_entry;
    reg  [`OPERANDS*N-1:0]   operands = 0, next_operands;
    reg  [4:0]               mode_in = 0, next_mode;
    reg  [N-1:0]             state [0:WORDS];
    reg  [N-1:0]             next_word;
    integer                  word = 0, k;
    wire                     busy, unused_done, retire;
    wire [`RESULTS*N-1:0]    results;
    wire [`FLAG_BITS-1:0]    flags;
    wire [`FAULT_BITS-1:0]   fault;
    wire [`ADDRESS_BITS-1:0] address;
    wire [N-1:0]             state_out;
    wire [4:0]               mode;

    integer    calls /* verilator public */;  // or Verilator 5.006 optimizes the descriptor away
    reg [63:0] limit, cycles, words;
    reg        failed = 0;
    wire       cut_off = phase == RUN && busy && cycles == limit;

    decsim twin (
        .clk(clk), .rst(cut_off), .start(phase == START), .entry(entry),
        .x(operands[0 +: N]), .y(operands[N +: N]),
`ifdef MORE_OPERANDS
        .more_operands(operands[`OPERANDS*N-1:2*N]),
`endif
`ifdef MORE_RESULTS
        .more_results(results[`RESULTS*N-1:N]),
`endif
`ifdef STATE_WORDS
        .state_word(word[5:0]), .state(state_out), .state_in(state[word]),
        .state_write(phase == LOAD),
`endif
`ifdef MODE_BITS
        .mode(mode), .mode_in(mode_in), .mode_write(phase == START),
`endif
`ifdef KEEPS
        .clear(1'b0),
`endif
        .busy(busy), .done(unused_done), .result(results[N-1:0]), .flags(flags), .fault(fault),
        .address(address), .retire(retire)
    );
`ifndef STATE_WORDS
    assign state_out = state[0];
`endif
`ifndef MODE_BITS
    assign mode = mode_in;
`endif

    initial begin
        calls = $fopen("calls.hex", "r");
        if ($fscanf(calls, "%h", limit) != 1) $finish;
    end

    always @(posedge clk)
        case (phase)
            READ: begin
                if ($fscanf(calls, "%h %h %h", next_entry, next_operands, next_mode) != 3) $finish;
                for (k = 0; k < WORDS; k = k + 1)
                    if ($fscanf(calls, "%h", next_word) == 1) state[k] <= next_word;
                {entry, operands, mode_in} <= {next_entry, next_operands, next_mode};
                {cycles, words, word} <= 0;
                phase <= WORDS > 0 ? LOAD : START;
            end
            LOAD:
                if (word + 1 < WORDS) word <= word + 1; else {word, phase} <= {32'd0, START[2:0]};
            START:
                phase <= RUN;
            RUN:
                if (busy && !cut_off) begin
                    cycles <= cycles + 1;
                    if (retire) words <= words + 1;
                end else begin
                    $write("= %h %h %h %h %h %h %h", busy ? `FAULT_BITS'd`CYCLE_LIMIT : fault,
                           address, results, flags, cycles, words, mode);
                    failed <= busy || fault != 0;
                    phase <= UNLOAD;
                end
            default:
                if (word < WORDS) begin
                    $write(" %h", state_out);
                    word <= word + 1;
                end else begin
                    $display;
                    if (failed) $finish;
                    phase <= READ;
                end
        endcase
endmodule
