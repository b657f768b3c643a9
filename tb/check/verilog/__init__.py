"""Users' Verilog: read once by slang, then given to a simulator as one plain text."""
