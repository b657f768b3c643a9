.PHONY: lint
lint:
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	mkdir -p build/typing/frontporch
	for folder in models rtl tb cli; do ln -sfn ../../../$$folder build/typing/frontporch/$$folder; done
	MYPYPATH=build/typing .venv/bin/mypy -p frontporch
