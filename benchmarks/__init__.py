"""`make bench`: the speed of the benches, beside the simulator alone and plain cocotb."""
