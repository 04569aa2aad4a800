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
//   0x00  INFO      r   31:16 emax, 7:0 digits
//   0x04  CONTROL   rw  0 interrupt enable; write 1 to bit 1 to abort the call
//   0x08  FUNCTION  rw  15:0 a function's code. A write to 15:8 starts a call, in place of any other
//   0x0c  STATUS    r   0 busy, 1 done, 2 aborted, 13:8 flags, 18:16 fault; write 1 to clear done
//   0x10  CYCLES    r   the core's clocks in the call
//   0x20  X         rw  31 sign, 15:0 exponent; from 0x24, digits in packed BCD, the first on top
//   0x40  Y         rw  likewise
//   0x60  RESULT    r   likewise
//
// A number is +-0.d1 d2 d3 ... x 10^exponent. An operand may begin with zeros.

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
    localparam WORDS = (DIGITS + 7) / 8;  // of an operand's digits
    localparam signed [15:0] EMAX = `DECSIM_EMAX;
    localparam [4:0] INFO = 0, CONTROL = 1, FUNCTION = 2, STATUS = 3, CYCLES = 4;
    localparam [1:0] IDLE = 0, NORMALISE = 1, START = 2, RUN = 3;

    reg [1:0]  state;
    reg [15:0] code;
    reg [31:0] cycles;
    reg        acknowledged, interrupt_enable, done, aborted, refused;

    // A write waits until the core has taken its operands, which is a clock for each leading zero.
    wire requested = cyc_i && stb_i;
    wire accepted  = requested && !acknowledged && !(we_i && (state == NORMALISE || state == START));
    wire write     = accepted && we_i;
    wire call      = write && adr_i == FUNCTION && sel_i[1];
    wire abort     = write && adr_i == CONTROL && sel_i[0] && dat_i[1] && state == RUN;
    assign ack_o   = acknowledged && requested;
    assign irq_o   = done && interrupt_enable;

    // A code that this core lacks has no operands.
    reg [1:0]                      operands;
    reg [`DECSIM_ADDRESS_BITS-1:0] entry;
    always @*
        case (code)
            @functions@
            default:  {operands, entry} = 0;
        endcase

    // X and Y. Each is normalised in place, which keeps its value. One that is not needed is ignored.
    genvar k;
    generate for (k = 0; k < 2; k = k + 1) begin : operand
        reg                 negative, is_bcd;
        reg signed [15:0]   exponent;
        reg [32*WORDS-1:0]  digits;
        integer             tetrad, lane;

        wire needed   = operands > k;
        wire written  = write && adr_i[6:5] == k + 1;
        wire zero     = digits == 0;
        wire shifting = needed && !zero && digits[32*WORDS-1 -: 4] == 0;
        wire fits     = digits << 4 * DIGITS == 0 && exponent > -EMAX && exponent <= EMAX + 16'sd1;
        wire valid    = !needed || zero || is_bcd && fits;

        wire [NUMBER-1:0] number = !needed ? 0 :
            {negative, exponent, 4'h0, digits[32*WORDS-1 -: 4*DIGITS], {WIDTH - DIGITS{4'h0}}};
        wire [255:0] page = {negative, 15'b0, exponent, digits, {7 - WORDS{32'b0}}};

        always @* begin
            is_bcd = 1;
            for (tetrad = 0; tetrad < 8 * WORDS; tetrad = tetrad + 1)
                if (digits[4*tetrad+3] && digits[4*tetrad+1 +: 2] != 0) is_bcd = 0;
        end

        always @(posedge clk_i) begin
            if (written && adr_i[4:2] == 0) begin
                if (sel_i[0]) exponent[7:0]  <= dat_i[7:0];
                if (sel_i[1]) exponent[15:8] <= dat_i[15:8];
                if (sel_i[3]) negative       <= dat_i[31];
            end
            for (lane = 0; lane < 4 * WORDS; lane = lane + 1)
                if (written && {29'b0, adr_i[4:2]} == WORDS - lane / 4 && sel_i[lane%4])
                    digits[8*lane +: 8] <= dat_i[8*(lane%4) +: 8];
            if (state == NORMALISE && shifting) {exponent, digits} <= {exponent - 16'sd1, digits << 4};
            if (rst_i || state == NORMALISE && needed && zero) {negative, exponent, digits} <= 0;
        end
    end endgenerate

    // The core is reset before each call, so a call that is refused has no result and no other flag.
    wire                          busy;
    wire [NUMBER-1:0]             result;
    wire [`DECSIM_FLAG_BITS-1:0]  flags;
    wire [`DECSIM_FAULT_BITS-1:0] fault;
    wire [`DECSIM_ADDRESS_BITS-1:0] unused_address;
    wire                          unused_done, unused_retire;

    decsim #(.ROM_DIR(ROM_DIR)) core (
        .clk(clk_i), .rst(rst_i || aborted || state == NORMALISE),
        .start(state == START), .entry(entry), .x(operand[0].number), .y(operand[1].number),
        .busy(busy), .result(result), .flags(flags), .fault(fault),
        .done(unused_done), .address(unused_address), .retire(unused_retire)
    );

    always @(posedge clk_i) begin
        acknowledged <= accepted;
        if (write && adr_i == CONTROL && sel_i[0]) interrupt_enable <= dat_i[0];
        if (write && adr_i == FUNCTION && sel_i[0]) code[7:0] <= dat_i[7:0];
        if (write && adr_i == STATUS && sel_i[0] && dat_i[1]) done <= 0;

        case (state)
            NORMALISE:
                if (!operand[0].shifting && !operand[1].shifting) begin
                    if (operands != 0 && operand[0].valid && operand[1].valid) state <= START;
                    else {state, done, refused} <= {IDLE, 2'b11};
                end
            START: state <= RUN;
            RUN: if (busy) cycles <= cycles + 1; else {state, done} <= {IDLE, 1'b1};
            default: ;
        endcase

        if (abort) {state, done, aborted} <= {IDLE, 2'b01};
        if (call) {state, code[15:8]} <= {NORMALISE, dat_i[15:8]};
        if (call || rst_i) {cycles, done, aborted, refused} <= 0;
        if (rst_i) {state, code, acknowledged, interrupt_enable} <= 0;
    end

    // The result's first word also has, in 19:16, the digit before the point: 0 once it is rounded.
    wire [255:0] result_page =
        {result[NUMBER-1], 11'b0, result[4*WIDTH +: 4], result[NUMBER-2 -: 16],
         result[4*WIDTH-1:0], {56 - WIDTH{4'h0}}};
    wire [`DECSIM_FLAG_BITS-1:0] reported = flags | {5'b0, refused} << `DECSIM_FLAG_INVALID;

    always @*
        case (adr_i[6:5])
            1: dat_o = operand[0].page[{~adr_i[4:2], 5'b0} +: 32];
            2: dat_o = operand[1].page[{~adr_i[4:2], 5'b0} +: 32];
            3: dat_o = result_page[{~adr_i[4:2], 5'b0} +: 32];
            default:
                case (adr_i)
                    INFO:     dat_o = {EMAX, 8'b0, DIGITS[7:0]};
                    CONTROL:  dat_o = {31'b0, interrupt_enable};
                    FUNCTION: dat_o = {16'b0, code};
                    STATUS:   dat_o = {13'b0, fault, 2'b0, reported, 5'b0, aborted, done, state != IDLE};
                    CYCLES:   dat_o = cycles;
                    default:  dat_o = 0;
                endcase
        endcase
endmodule
