// A number is +-0.d1 d2 d3 ... x 10^exponent. Its first word has the sign in bit 31 and the
// exponent in 15:0, and the next ones have the digits in packed BCD, the first on top.
localparam WORDS = (DIGITS + 7) / 8;  // of an operand's digits
localparam [7:0] FORM = 0;

// Each operand is normalised in place, which keeps its value. One that is not needed is ignored.
genvar k;
generate for (k = 0; k < OPERANDS; k = k + 1) begin : operand
    reg                 negative, is_bcd;
    reg signed [15:0]   exponent;
    reg [32*WORDS-1:0]  digits;
    integer             tetrad, lane;

    wire needed   = operands > k;
    wire zero     = digits == 0;
    wire shifting = needed && !zero && digits[32*WORDS-1 -: 4] == 0;
    wire fits     = digits << 4 * DIGITS == 0 && exponent > -EMAX && exponent <= EMAX + 16'sd1;
    wire valid    = !needed || zero || is_bcd && fits;

    wire [NUMBER-1:0] number = OPTIONAL[k] && !needed ? 0 :
        {negative, exponent, 4'h0, digits[32*WORDS-1 -: 4*DIGITS], {WIDTH - DIGITS{4'h0}}};
    wire [255:0] page = {negative, 15'b0, exponent, digits, {7 - WORDS{32'b0}}};
    assign {any_shifting[k], all_valid[k], numbers[k*NUMBER +: NUMBER]} = {shifting, valid, number};
    assign addressed[32*k +: 32] = page[{~adr_i[4:2], 5'b0} +: 32];

    always @* begin
        is_bcd = 1;
        for (tetrad = 0; tetrad < 8 * WORDS; tetrad = tetrad + 1)
            if (digits[4*tetrad+3] && digits[4*tetrad+1 +: 2] != 0) is_bcd = 0;
    end

    always @(posedge clk_i) begin
        if (written[k] && adr_i[4:2] == 0) begin
            if (sel_i[0]) exponent[7:0]  <= dat_i[7:0];
            if (sel_i[1]) exponent[15:8] <= dat_i[15:8];
            if (sel_i[3]) negative       <= dat_i[31];
        end
        for (lane = 0; lane < 4 * WORDS; lane = lane + 1)
            if (written[k] && {29'b0, adr_i[4:2]} == WORDS - lane / 4 && sel_i[lane%4])
                digits[8*lane +: 8] <= dat_i[8*(lane%4) +: 8];
        if (state == NORMALISE && shifting) {exponent, digits} <= {exponent - 16'sd1, digits << 4};
        if (rst_i || state == NORMALISE && needed && zero) {negative, exponent, digits} <= 0;
    end
end endgenerate

// The result's first word also has, in 19:16, the digit before the point: 0 once it is rounded.
wire [255:0] result_page =
    {result[NUMBER-1], 11'b0, result[4*WIDTH +: 4], result[NUMBER-2 -: 16],
     result[4*WIDTH-1:0], {56 - WIDTH{4'h0}}};
wire [31:0] result_word = result_page[{~adr_i[4:2], 5'b0} +: 32];
