"""VHDL, which GHDL synthesizes and which then goes the way of Verilog. See `convert.py`."""
