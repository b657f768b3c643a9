"""A project as its author keeps it: its files, its top and its clocks. Nothing in it is run."""
