"""The twin as an engine, in a simulator of Verilog or in Amaranth's."""
