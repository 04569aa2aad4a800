// A PicoRV32, its memory and the decimal core on one Wishbone bus.
//
//   0x00000000  256 KiB of RAM, with one wait state
//   0x40000000  write: a character of output
//   0x40000004  write: the program's exit status
//   0x80000000  the decimal core

module soc (
    input  wire       clk, rst,
    output wire       trap,         // an illegal instruction, or a misaligned access
    output wire       print, stop,  // each is high for one clock, with its byte on `data`
    output wire [7:0] data
);
    wire [31:0] adr, to_slave, from_core;
    wire [3:0]  sel;
    wire        cyc, stb, we, core_ack;
    reg  [31:0] ram [0:65535], from_ram;
    reg         ack;

    // The fastest arithmetic that this processor offers, which favours the software.
    picorv32_wb #(.ENABLE_FAST_MUL(1), .ENABLE_DIV(1), .BARREL_SHIFTER(1)) processor (
        .wb_clk_i(clk), .wb_rst_i(rst), .trap(trap),
        .wbm_cyc_o(cyc), .wbm_stb_o(stb), .wbm_we_o(we), .wbm_adr_o(adr), .wbm_sel_o(sel),
        .wbm_dat_o(to_slave), .wbm_dat_i(adr[31] ? from_core : from_ram), .wbm_ack_i(ack || core_ack)
    );

    decsim_wishbone #(.ROM_DIR("core")) decimal (
        .clk_i(clk), .rst_i(rst), .cyc_i(cyc), .stb_i(stb && adr[31]), .we_i(we),
        .adr_i(adr[6:2]), .sel_i(sel), .dat_i(to_slave), .dat_o(from_core), .ack_o(core_ack), .irq_o()
    );

    wire accepted = cyc && stb && !adr[31] && !ack;
    assign print  = accepted && we && adr[30] && !adr[2];
    assign stop   = accepted && we && adr[30] && adr[2];
    assign data   = to_slave[7:0];

    integer lane;
    initial $readmemh("program.hex", ram);
    always @(posedge clk) begin
        ack      <= accepted && !rst;
        from_ram <= ram[adr[17:2]];
        for (lane = 0; lane < 4; lane = lane + 1)
            if (accepted && we && !adr[30] && sel[lane])
                ram[adr[17:2]][8*lane +: 8] <= to_slave[8*lane +: 8];
    end
endmodule
