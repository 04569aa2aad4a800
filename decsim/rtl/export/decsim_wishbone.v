// The decsim core on a Wishbone bus.
//
// WISHBONE DATASHEET
//   Revision level            B4
//   Type of interface         SLAVE
//   Supported cycles          classic SINGLE READ/WRITE, BLOCK and RMW, with one wait state
//   Signal names              the standard's, in lower case; irq_o is no Wishbone signal
//   ERR_O, RTY_O, tags        not supported
//   Port size                 32 bits
//   Port granularity          8 bits
//   Maximum operand size      32 bits
//   Data transfer ordering    little endian
//   Data transfer sequencing  undefined
//   Constraints on CLK_I      none; the reset is synchronous
//
// decsim.h names the registers and their bits.
//
//   0x00  INFO      r   31:16 emax, 8 numbers are DPD words, 7:0 digits
//   0x04  CONTROL   rw  0 interrupt enable; write 1 to bit 1 to abort the call, and to bit 2 to
//                       clear the state and the modes
//   0x08  FUNCTION  rw  15:0 a function's code. A write to 15:8 starts a call, in place of any other
//   0x0c  STATUS    r   0 busy, 1 done, 2 aborted, 13:8 flags, 18:16 fault; write 1 to clear done
//   0x10  CYCLES    r   the core's clocks in the call
//   0x14  MODE      rw  4:3 the angle unit, 2:0 the rounding; 0 where they are fixed
//   0x18  SELECT    w   Y shows operand 2:0 + 1; RESULT shows result 10:8, or with bit 23 the word
//                       of state 21:16. All count from 0. A call makes it 0
//   0x1c  CHECK     rw  0 armed, which a reset clears; 1 (read) armed, and the core has FUNCTION
//   0x20  X         rw  a number, in the form that is described below
//   0x40  Y         rw  likewise
//   0x60  RESULT    r   likewise

`include "decsim.vh"

module decsim_wishbone #(
    parameter ROM_DIR = "."  // where microcode.hex and constants.hex are
) (
    input  wire        clk_i, rst_i, cyc_i, stb_i, we_i,
    input  wire [6:2]  adr_i,
    input  wire [3:0]  sel_i,
    input  wire [31:0] dat_i,
    output reg  [31:0] dat_o,
    output wire        ack_o,
    output wire        irq_o  // high while `done` and the interrupt enable are
);
    localparam DIGITS = `DECSIM_DIGITS, WIDTH = `DECSIM_WIDTH, NUMBER = `DECSIM_NUMBER_BITS;
    localparam signed [15:0] EMAX = `DECSIM_EMAX;
    localparam [4:0] INFO = 0, CONTROL = 1, FUNCTION = 2, STATUS = 3, CYCLES = 4, MODE = 5, SELECT = 6,
                     CHECK = 7;
    localparam OPERANDS = `DECSIM_OPERANDS, RESULTS = `DECSIM_RESULTS;
    localparam [1:0] IDLE = 0, NORMALISE = 1, START = 2, RUN = 3;

    reg [1:0]  state;
    reg [15:0] code;
    reg [31:0] cycles;
    reg        acknowledged, interrupt_enable, done, aborted, refused, armed;

    // A write waits until the core has taken its operands, which is a clock for each leading zero.
    wire requested = cyc_i && stb_i;
    wire accepted  = requested && !acknowledged && !(we_i && (state == NORMALISE || state == START));
    wire write     = accepted && we_i;
    wire call      = write && adr_i == FUNCTION && sel_i[1];
    wire abort     = write && adr_i == CONTROL && sel_i[0] && dat_i[1] && state == RUN;
    assign ack_o   = acknowledged && requested;
    assign irq_o   = done && interrupt_enable;

    // A field of SELECT that this core has no use for stays 0, and takes no cells.
    reg [2:0] shown_operand, shown_result;
    wire      select = write && adr_i == SELECT;
    always @(posedge clk_i) begin
        if (select && sel_i[0]) shown_operand <= dat_i[2:0];
        if (select && sel_i[1]) shown_result <= dat_i[10:8];
        if (call || rst_i || OPERANDS == 2) shown_operand <= 0;
        if (call || rst_i || RESULTS == 1) shown_result <= 0;
    end

    // A code that this core lacks has no operands.
    reg                            known;
    reg [2:0]                      operands;
    reg [`DECSIM_ADDRESS_BITS-1:0] entry;
    always @*
        case (code)
            @functions@
            default:  {known, operands, entry} = 0;
        endcase

    // An operand that a call does not take must reach the twin as 0. These need gates for that.
    localparam [OPERANDS-1:0] OPTIONAL = @optional@

    wire [OPERANDS-1:0]        written, any_shifting, all_valid;
    wire [OPERANDS*NUMBER-1:0] numbers;    // the operands, as the twin takes them
    wire [OPERANDS*32-1:0]     addressed;  // the word of each that the address names
    reg  [NUMBER-1:0]          result;     // what RESULT shows
    assign written[0] = write && adr_i[6:5] == 1;
    assign written[OPERANDS-1:1] = write && adr_i[6:5] == 2 ? 1 << shown_operand : 0;

    @numbers@

    // The core is reset before each call, so a call that is refused has no result and no other flag.
    wire                          busy;
    wire [RESULTS*NUMBER-1:0]     results;
    wire [`DECSIM_FLAG_BITS-1:0]  flags;
    wire [`DECSIM_FAULT_BITS-1:0] fault;
    wire [`DECSIM_ADDRESS_BITS-1:0] unused_address;
    wire                          unused_done, unused_retire;

`ifdef DECSIM_STATE_WORDS
    reg               state_shown;
    reg  [5:0]        state_word;
    wire [NUMBER-1:0] kept;
    always @(posedge clk_i) begin
        if (select && sel_i[2]) {state_shown, state_word} <= {dat_i[23], dat_i[21:16]};
        if (call || rst_i) {state_shown, state_word} <= 0;
    end
`endif
`ifdef DECSIM_MODE_BITS
    wire [4:0] mode;
`else
    wire [4:0] mode = 0;
`endif

    integer n;
    reg [31:0] y_word;
    always @* begin
        {result, y_word} = 0;
        for (n = 0; n < RESULTS; n = n + 1)
            if (shown_result == n[2:0]) result = results[n*NUMBER +: NUMBER];
        for (n = 0; n < OPERANDS - 1; n = n + 1)
            if (shown_operand == n[2:0]) y_word = addressed[32*(n+1) +: 32];
`ifdef DECSIM_STATE_WORDS
        if (state_shown) result = kept;
`endif
    end

    decsim #(.ROM_DIR(ROM_DIR)) core (
        .clk(clk_i), .rst(rst_i || aborted || state == NORMALISE),
        .start(state == START), .entry(entry), .x(numbers[0 +: NUMBER]), .y(numbers[NUMBER +: NUMBER]),
`ifdef DECSIM_MORE_OPERANDS
        .more_operands(numbers[OPERANDS*NUMBER-1:2*NUMBER]),
`endif
`ifdef DECSIM_MORE_RESULTS
        .more_results(results[RESULTS*NUMBER-1:NUMBER]),
`endif
`ifdef DECSIM_STATE_WORDS
        .state_word(state_word), .state(kept), .state_in({NUMBER{1'b0}}), .state_write(1'b0),
`endif
`ifdef DECSIM_MODE_BITS
        .mode(mode), .mode_in(dat_i[4:0]), .mode_write(write && adr_i == MODE && sel_i[0]),
`endif
`ifdef DECSIM_KEEPS
        .clear(rst_i || write && adr_i == CONTROL && sel_i[0] && dat_i[2]),
`endif
        .busy(busy), .result(results[NUMBER-1:0]), .flags(flags), .fault(fault),
        .done(unused_done), .address(unused_address), .retire(unused_retire)
    );

    always @(posedge clk_i) begin
        acknowledged <= accepted;
        if (write && adr_i == CONTROL && sel_i[0]) interrupt_enable <= dat_i[0];
        if (write && adr_i == FUNCTION && sel_i[0]) code[7:0] <= dat_i[7:0];
        if (write && adr_i == STATUS && sel_i[0] && dat_i[1]) done <= 0;
        if (write && adr_i == CHECK && sel_i[0]) armed <= dat_i[0];

        case (state)
            NORMALISE:
                if (any_shifting == 0) begin
                    if (known && &all_valid) state <= START;
                    else {state, done, refused} <= {IDLE, 2'b11};
                end
            START: state <= RUN;
            RUN: if (busy) cycles <= cycles + 1; else {state, done} <= {IDLE, 1'b1};
            default: ;
        endcase

        if (abort) {state, done, aborted} <= {IDLE, 2'b01};
        if (call) {state, code[15:8]} <= {NORMALISE, dat_i[15:8]};
        if (call || rst_i) {cycles, done, aborted, refused} <= 0;
        if (rst_i) {state, code, acknowledged, interrupt_enable, armed} <= 0;
    end

    wire [`DECSIM_FLAG_BITS-1:0] reported = flags | {5'b0, refused} << `DECSIM_FLAG_INVALID;

    always @*
        case (adr_i[6:5])
            1: dat_o = addressed[31:0];
            2: dat_o = y_word;
            3: dat_o = result_word;
            default:
                case (adr_i)
                    INFO:     dat_o = {EMAX, FORM, DIGITS[7:0]};
                    CONTROL:  dat_o = {31'b0, interrupt_enable};
                    FUNCTION: dat_o = {16'b0, code};
                    STATUS:   dat_o = {13'b0, fault, 2'b0, reported, 5'b0, aborted, done, state != IDLE};
                    CYCLES:   dat_o = cycles;
                    MODE:     dat_o = {27'b0, mode};
                    CHECK:    dat_o = {30'b0, known && armed, armed};
                    default:  dat_o = 0;
                endcase
        endcase
endmodule
