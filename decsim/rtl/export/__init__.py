"""The twin as files: Verilog, ROM contents, headers, a bus wrapper and a test bench."""
