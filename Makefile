PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: run test lint benchmark schema

run: .venv/run-ready  ## Run the demo study into results/.
	$(BIN)/snakemake --cores $(CORES) --quiet rules

test: .venv/dev-ready
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint

benchmark: .venv/dev-ready
	$(BIN)/python -m benchmarks

schema: .venv/dev-ready  ## After a change to src/rainatlas/core/settings.py.
	$(BIN)/python -c "from rainatlas.core.config import json_schema; print(json_schema(), end='')" \
		> workflow/schemas/config.schema.json

.venv/run-ready: pyproject.toml envs/constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint envs/constraints.txt --editable .
	touch $@

.venv/dev-ready: pyproject.toml envs/constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint envs/constraints.txt --editable ".[dev]"
	touch $@ .venv/run-ready
