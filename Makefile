PYTHON ?= python3
BIN := .venv/bin
FLOORS ?= .venv/floors
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo run test test-postgresql test-floors faults faults-outages faults-random bench lint strings

demo: .venv/.product  ## Serve the practice room
	$(BIN)/rappel demo

run: .venv/.product  ## Run the real bot; needs RAPPEL_TELEGRAM_TOKEN
	$(BIN)/rappel run

test: .venv/.tools
	$(BIN)/pytest --numprocesses 3 --dist worksteal

test-postgresql: .venv/.tools  ## Every scenario that `make test` runs on SQLite alone, on PostgreSQL
	$(BIN)/pytest --numprocesses 3 --dist worksteal --rest-on-postgresql tests/scenarios

test-floors:  ## The tests, on the oldest version that pyproject.toml allows of each dependency. TESTS picks some.
	$(PYTHON) -m venv $(FLOORS)
	$(FLOORS)/bin/python tests/floors.py > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(FLOORS)/floors.txt --editable '.[dev]'
	$(FLOORS)/bin/pytest --numprocesses 3 --dist worksteal $(TESTS)

faults: faults-sqlite faults-postgresql faults-outages faults-random  ## 200 kills and every other fault, on each database. FAULTS="--seed 2" varies it.

faults-outages: .venv/.tools  ## Clock steps, a stale backlog, flood waits and lost databases, through real processes
	OUTAGES=all $(BIN)/pytest --numprocesses 2 tests/faults/test_outages.py

faults-random: .venv/.tools  ## People who press and type at random
	$(BIN)/python -m tests.random_play --steps 10000

faults-%: .venv/.tools
	$(BIN)/python -m tests.faults --database $* $(FAULTS)

bench: .venv/.tools  ## Every figure of docs/speed.md. Fails at the end if a target is missed.
	@missed=0; for module in benchmarks benchmarks.roster benchmarks.replies; do \
		$(BIN)/python -m $$module || missed=1; done; exit $$missed

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

strings: .venv/.tools  ## Bring the French catalogues in step with the source
	$(BIN)/python -m locales.extract

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Rappel needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/.product
