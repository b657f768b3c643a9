# Each target installs what it needs. `make sim` and `make test` are the two to know.
#
#   make sim [SIM=icarus|verilator] [BENCH=] [IMAGE=] [MODE=] [WAVES=1] [OUT=]

PYTHON ?= python3
NEEDS = @$(PYTHON) scripts/bootstrap.py
RUN = .venv/bin/python -m
FRONTPORCH = $(RUN) frontporch.cli

# These reach the recipes through the environment, so that no character in them is syntax.
override SIM := $(or $(value SIM),icarus)
override BENCH := $(value BENCH)
override IMAGE := $(value IMAGE)
override MODE := $(value MODE)
override OUT := $(or $(value OUT),out)
export SIM BENCH IMAGE MODE OUT

.PHONY: sim setup test lint verilog synth formal bench mutate

sim:
	$(NEEDS) --out="$$OUT" "$$SIM"
	@set -f; exec $(FRONTPORCH) sim $$BENCH --sim="$$SIM" --out="$$OUT" \
		$(if $(IMAGE),--image="$$IMAGE") $(if $(MODE),--mode="$$MODE") \
		$(if $(filter-out 0 no false,$(WAVES)),--waves)

setup:
	$(NEEDS) icarus verilator ghdl edid-decode chromium test lint fpga dask bench

test:
	$(NEEDS) icarus verilator ghdl edid-decode chromium test fpga dask
	$(RUN) pytest -n auto --dist worksteal --junitxml=build/junit.xml

# mypy cannot see how pyproject.toml maps the four folders into one package, so link them.
lint:
	$(NEEDS) lint
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	@mkdir -p build/typing/frontporch
	@for folder in models rtl tb cli; do ln -sfn ../../../$$folder build/typing/frontporch/$$folder; done
	MYPYPATH=build/typing $(RUN) mypy -p frontporch
	MYPYPATH=build/typing $(RUN) mypy --explicit-package-bases scripts benchmarks

verilog:
	$(NEEDS)
	@$(FRONTPORCH) export --all="$$OUT/verilog"

synth:
	$(NEEDS) fpga
	@$(FRONTPORCH) synth

formal:
	$(NEEDS) fpga
	@$(FRONTPORCH) formal

bench:
	$(NEEDS) icarus verilator bench
	@$(RUN) benchmarks

mutate:
	$(NEEDS) icarus verilator fpga
	@$(FRONTPORCH) mutate
