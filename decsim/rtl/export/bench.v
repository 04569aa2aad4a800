// A self-checking test bench for decsim.v. Its vectors come from decsim's reference engine.
// @machine@
//
// Run it in this directory, where the ROM files are:
//
//   $ iverilog -o bench decsim.v bench.v && vvp bench
//   $ verilator --binary --top-module bench decsim.v bench.v && obj_dir/Vbench
//
// It ends with PASS, or with FAIL and an exit status other than 0.

@options@

module bench;
    // A number is, from the top: its sign, a 16-bit exponent and tetrads t0 . t1 t2 ...
    @widths@

    // The entry points
    /* verilator lint_save */ /* verilator lint_off UNUSEDPARAM */  // the calls need only some
    @entries@

    // The bits of `flags`
    @flags@

    // The values of `fault`
    @faults@
    /* verilator lint_restore */

    reg                     clk = 0, rst = 1, start = 0;
    reg  [ADDRESS_BITS-1:0] entry = 0;
    reg  [OPERANDS*NUMBER_BITS-1:0] operands = 0;  // the first in the lowest bits
    wire                    busy, done, unused_retire;
    wire [RESULTS*NUMBER_BITS-1:0]  results;
    wire [FLAG_BITS-1:0]    flags;
    wire [FAULT_BITS-1:0]   fault;
    wire [ADDRESS_BITS-1:0] address;

    // The calls are one session, so each finds the state that those before it have left.
`ifdef BENCH_MODE_BITS
    reg [4:0] mode = 0;
    wire [4:0] unused_mode;
`endif
`ifdef BENCH_STATE_WORDS
    wire [NUMBER_BITS-1:0] unused_state;
`endif

    decsim twin (
        .clk(clk), .rst(rst), .start(start), .entry(entry),
        .x(operands[0 +: NUMBER_BITS]), .y(operands[NUMBER_BITS +: NUMBER_BITS]),
`ifdef BENCH_MORE_OPERANDS
        .more_operands(operands[OPERANDS*NUMBER_BITS-1:2*NUMBER_BITS]),
`endif
`ifdef BENCH_MORE_RESULTS
        .more_results(results[RESULTS*NUMBER_BITS-1:NUMBER_BITS]),
`endif
`ifdef BENCH_STATE_WORDS
        .state_word(6'b0), .state(unused_state), .state_in({NUMBER_BITS{1'b0}}), .state_write(1'b0),
`endif
`ifdef BENCH_MODE_BITS
        .mode(unused_mode), .mode_in(mode), .mode_write(start),
`endif
`ifdef BENCH_KEEPS
        .clear(1'b0),
`endif
        .busy(busy), .done(done), .result(results[NUMBER_BITS-1:0]), .flags(flags), .fault(fault),
        .address(address), .retire(unused_retire)
    );

    initial forever #1 clk = !clk;

    integer            calls = 0, failures = 0, cycles;
    reg [8*TITLE-1:0]  title;
    reg                wrong;

    // The handshake, on falling edges. A call that overruns its expected cycles is given up.
    task call(input [8*TITLE-1:0] name, input [ADDRESS_BITS-1:0] at,
              input [OPERANDS*NUMBER_BITS-1:0] given, input integer expected_cycles);
        begin
            calls = calls + 1;
            title = name;
            @(negedge clk) {rst, start, entry, operands} = {1'b0, 1'b1, at, given};
            @(negedge clk) {start, entry, operands} = 0;
            for (cycles = 0; busy && cycles <= 2 * expected_cycles; cycles = cycles + 1)
                @(negedge clk);
            wrong = done !== 1 || cycles != expected_cycles;
            if (done !== 1)
                $display("%0s: not done after %0d cycles, expected %0d",
                         title, cycles, expected_cycles);
            else if (wrong)
                $display("%0s: %0d cycles, expected %0d", title, cycles, expected_cycles);
        end
    endtask

    task compare(input [8*8-1:0] what, input [NUMBER_BITS-1:0] found, expected);
        if (done === 1 && found !== expected) begin
            $display("%0s: %0s %0h, expected %0h", title, what, found, expected);
            wrong = 1;
        end
    endtask

    task conclude(input [FAULT_BITS-1:0] expected_fault);
        begin
            compare("fault", {{NUMBER_BITS-FAULT_BITS{1'b0}}, fault},
                    {{NUMBER_BITS-FAULT_BITS{1'b0}}, expected_fault});
            if (wrong) failures = failures + 1;
            rst = wrong;  // so that the next call finds the twin idle
            @(negedge clk);
        end
    endtask

    task gives(input [RESULTS*NUMBER_BITS-1:0] expected, input [FLAG_BITS-1:0] expected_flags);
        integer k;
        begin
            for (k = 0; k < RESULTS; k = k + 1)
                compare("result", results[k*NUMBER_BITS +: NUMBER_BITS],
                        expected[k*NUMBER_BITS +: NUMBER_BITS]);
            compare("flags", {{NUMBER_BITS-FLAG_BITS{1'b0}}, flags},
                    {{NUMBER_BITS-FLAG_BITS{1'b0}}, expected_flags});
            conclude(0);
        end
    endtask

    task stops(input [FAULT_BITS-1:0] expected_fault, input [ADDRESS_BITS-1:0] expected_address);
        begin
            compare("address", {{NUMBER_BITS-ADDRESS_BITS{1'b0}}, address},
                    {{NUMBER_BITS-ADDRESS_BITS{1'b0}}, expected_address});
            conclude(expected_fault);
        end
    endtask

    // No set of calls depends on every bit of a ROM, so the files' checksums are tried as well.
    reg [ROM_BITS-1:0] rom [0:ROM_WORDS-1];
    reg [ROM_BITS-1:0] sum;
    integer            word, damaged = 0;

    task checksum(input [8*16-1:0] file, input integer words, input [ROM_BITS-1:0] expected);
        begin
            $readmemh(file, rom, 0, words - 1);
            sum = 0;
            for (word = 0; word < words; word = word + 1)
                sum = 3 * sum + rom[word];
            if (sum !== expected) begin
                $display("%0s: not the ROM that this bench was made for", file);
                damaged = damaged + 1;
            end
        end
    endtask

    initial begin
        @checksums@
        @(posedge clk);

        // call(title, entry, {..., y, x}, cycles); gives(results, flags), or stops(fault, address)
        @vectors@

        if (failures != 0 || damaged != 0) begin
            $display("FAIL: %0d of %0d calls, %0d of 2 ROM files", failures, calls, damaged);
            $fatal(1);
        end
        $display("PASS: %0d calls", calls);
        $finish;
    end
endmodule
