top.json: timing.v top.v
	yosys -p "synth_ice40 -top top -json $@" $^
