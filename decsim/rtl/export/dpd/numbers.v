// A number is an IEEE 754 word in densely packed decimal, its lowest 32 bits first. From the top it
// has the sign, five bits for its kind, the exponent's continuation, and declets of three digits.
// The twin takes the coefficient as it is, and an exponent that is DIGITS above the number's.
localparam DECLETS = DIGITS / 3, BITS = 32 * (DIGITS + 2) / 9, CONTINUATION = BITS / 16 + 4;
localparam [15:0] BIAS = EMAX - 2;
localparam [15:0] INFINITE = `DECSIM_INFINITE, SIGNALLING = INFINITE + 1, QUIET = INFINITE + 2;
localparam [7:0]  FORM = 1;

// Table 3.3 of the standard. The 24 declets that are not canonical fall under its last row.
function [11:0] declet_digits(input [9:0] b);
    casez ({b[3:1], b[6:5]})
        5'b0????: declet_digits = {1'b0, b[9:7],       1'b0, b[6:4],       1'b0, b[2:0]};
        5'b100??: declet_digits = {1'b0, b[9:7],       1'b0, b[6:4],       3'b100, b[0]};
        5'b101??: declet_digits = {1'b0, b[9:7],       3'b100, b[4],       1'b0, b[6:5], b[0]};
        5'b110??: declet_digits = {3'b100, b[7],       1'b0, b[6:4],       1'b0, b[9:8], b[0]};
        5'b11100: declet_digits = {3'b100, b[7],       3'b100, b[4],       1'b0, b[9:8], b[0]};
        5'b11101: declet_digits = {3'b100, b[7],       1'b0, b[9:8], b[4], 3'b100, b[0]};
        5'b11110: declet_digits = {1'b0, b[9:7],       3'b100, b[4],       3'b100, b[0]};
        default:  declet_digits = {3'b100, b[7],       3'b100, b[4],       3'b100, b[0]};
    endcase
endfunction

// Table 3.4
function [9:0] digits_declet(input [11:0] d);
    case ({d[11], d[7], d[3]})
        3'b000:  digits_declet = {d[10:8],      d[6:4],       1'b0, d[2:0]};
        3'b001:  digits_declet = {d[10:8],      d[6:4],       3'b100, d[0]};
        3'b010:  digits_declet = {d[10:8],      d[2:1], d[4], 3'b101, d[0]};
        3'b100:  digits_declet = {d[2:1], d[8], d[6:4],       3'b110, d[0]};
        3'b110:  digits_declet = {d[2:1], d[8], 2'b00, d[4],  3'b111, d[0]};
        3'b101:  digits_declet = {d[6:5], d[8], 2'b01, d[4],  3'b111, d[0]};
        3'b011:  digits_declet = {d[10:8],      2'b10, d[4],  3'b111, d[0]};
        default: digits_declet = {2'b00, d[8],  2'b11, d[4],  3'b111, d[0]};
    endcase
endfunction

// Every word is a number, so no operand is refused.
assign any_shifting = 0, all_valid = {OPERANDS{1'b1}};
genvar k, place;
generate for (k = 0; k < OPERANDS; k = k + 1) begin : operand
    reg [BITS-1:0] word;
    integer        lane;

    wire [4:0]  kind    = word[BITS-2 -: 5];
    wire        big     = &kind[4:3];  // the first digit is 8 or 9, if the number is finite
    wire        special = &kind[4:1], infinite = special && !kind[0];
    wire [3:0]  first   = special ? 4'h0 : big ? {3'b100, kind[0]} : {1'b0, kind[2:0]};
    wire [15:0] biased  =
        {{14 - CONTINUATION{1'b0}}, big ? kind[2:1] : kind[4:3], word[BITS-7 -: CONTINUATION]};
    wire [15:0] exponent =
        !special ? biased - BIAS : infinite ? INFINITE : word[BITS-7] ? SIGNALLING : QUIET;

    wire [12*DECLETS-1:0] rest;
    for (place = 0; place < DECLETS; place = place + 1) begin : declet
        assign rest[12*place +: 12] = infinite ? 12'h0 : declet_digits(word[10*place +: 10]);
    end

    wire [255:0] page = {{256 - BITS{1'b0}}, word};
    assign addressed[32*k +: 32] = page[{adr_i[4:2], 5'b0} +: 32];
    assign numbers[k*NUMBER +: NUMBER] = OPTIONAL[k] && operands <= k ? 0 :
        {word[BITS-1], exponent, 4'h0, first, rest, {WIDTH - DIGITS{4'h0}}};

    always @(posedge clk_i) begin
        for (lane = 0; lane < BITS / 8; lane = lane + 1)
            if (written[k] && {29'b0, adr_i[4:2]} == lane / 4 && sel_i[lane%4])
                word[8*lane +: 8] <= dat_i[8*(lane%4) +: 8];
        if (rst_i) word <= 0;
    end
end endgenerate

// The result is canonical. That of a call that was refused is a quiet NaN.
wire [15:0] result_exponent = result[NUMBER-2 -: 16];
wire [15:0] result_biased   = result_exponent + BIAS;
wire [1:0]  result_top      = result_biased[CONTINUATION +: 2];
wire [3:0]  result_first    = result[4*WIDTH-1 -: 4];
wire        result_special  = result_exponent[15:14] == INFINITE[15:14];
wire        result_infinite = result_special && result_exponent[1:0] == INFINITE[1:0];
wire        result_signals  = result_special && result_exponent[1:0] == SIGNALLING[1:0];
wire [CONTINUATION+4:0] combination =
    result_special || refused ? {4'hf, !result_infinite, result_signals, {CONTINUATION - 1{1'b0}}} :
    {result_first[3] ? {2'b11, result_top} : {result_top, result_first[2:1]}, result_first[0],
     result_biased[CONTINUATION-1:0]};

wire [10*DECLETS-1:0] trailing;
generate for (place = 0; place < DECLETS; place = place + 1) begin : result_declet
    assign trailing[10*place +: 10] =
        result_infinite ? 10'h0 : digits_declet(result[4*(WIDTH-DIGITS) + 12*place +: 12]);
end endgenerate

wire [255:0] result_page = {{256 - BITS{1'b0}}, result[NUMBER-1], combination, trailing};
wire [31:0]  result_word = result_page[{adr_i[4:2], 5'b0} +: 32];
wire         unused_bits = &{result, result_biased};  // a rounded result has 0 in its other places
