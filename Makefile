PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8000
# The tests start dozens of processes, which would each compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test lint messages bench

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: install
	$(BIN)/tankrbi demo --port $(PORT)

# With more than one thread each, the two workers only contend for the cores.
test: install
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m catalogues check
	$(BIN)/tankrbi makemigrations --check --dry-run

messages: install
	$(BIN)/python -m catalogues update

bench: install
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,peers]'
	$(BIN)/python -m benchmarks $(ARGS)
