# make               install, and build the synthetic demo market (or DATA=folder)
# make test          install, and run every test
# make test-dashboard, make test-wine   the Superset and Windows tests, which `make test` leaves out
# make lint          ruff, mypy and sqlfluff
# make bench         the build beside skfolio (STOCKS=5000 DAYS=2520; skfolio needs 17 GiB at that size)
# make bench-stages  what the alphas, the risk model and one more day cost
# make bench-dashboard DB=FILE   each chart's time
# make bench-scale   ten times the stock-days under an 8 GiB limit

PYTHON ?= python3
STOCKS ?= 5000
DAYS ?= 2520
VENV ?= .venv
BIN := $(VENV)/bin
# With UV=uv, that installs instead of pip: far quicker, but it does not read pip's mirrors.
INSTALL := $(if $(UV),$(UV) pip install --python $(BIN)/python,$(BIN)/python -m pip --disable-pip-version-check install) \
	--quiet --constraint constraints.txt
# Collecting garbage less often halves its time.
SQLFLUFF := $(BIN)/python -c "import gc; gc.set_threshold(500_000); from sqlfluff.cli.commands import cli; cli()"
SIZE := --stocks $(STOCKS) --days $(DAYS)

.PHONY: build test test-dashboard test-wine lint bench bench-dashboard bench-stages bench-scale

build: $(VENV)/installed
	@$(BIN)/factormart build $${DATA:+--data "$$DATA"}

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

test-dashboard: $(VENV)/installed-dev
	$(BIN)/python -m pytest tests/dashboard/in_browser.py

test-wine:
	tests/wine/run

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	FACTORMART_DB=$(VENV)/lint.duckdb $(SQLFLUFF) lint models tests/dbt

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks.full_build $(SIZE)

bench-stages: $(VENV)/installed
	$(BIN)/python -m benchmarks.stages $(SIZE)

bench-dashboard: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks.dashboard --db "$$DB"

bench-scale: $(VENV)/installed
	$(BIN)/python -m benchmarks.scale $(SIZE)

$(VENV)/installed: pyproject.toml constraints.txt
	@echo "Installing into $(VENV) (once; a minute or two)"
	@$(PYTHON) -m venv $(VENV)
	@$(INSTALL) --editable .
	@touch $@

$(VENV)/installed-%: $(VENV)/installed
	@echo "Installing the $* tools"
	@$(INSTALL) --editable ".[$*]"
	@touch $@
