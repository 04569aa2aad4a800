# Every target makes its own virtual environment. It needs only Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-hardware lint clean

demo: $(VENV)/.installed
	$(BIN)/decsim run sin 0.5
	@echo
	$(BIN)/decsim profile --count 20
	@echo
	$(BIN)/decsim sweep --count 100

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto -m "not hardware"

# These need iverilog, verilator (with g++), yosys and nextpnr-ice40.
test-hardware: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto -m hardware

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("decsim needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed
