"""The benches: one module each, named as on the command line."""
