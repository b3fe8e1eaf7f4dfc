PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
COMPILED := .venv/compiled

.PHONY: demo test installs chaos bench lint install protos format pins

demo: $(COMPILED)
	$(BIN)/ridemarket run

# To run one at a time: make test WORKERS=0. A file stays with one worker, for its fixtures' sake.
WORKERS ?= 2
test: lint $(COMPILED)
	$(BIN)/pytest --numprocesses=$(WORKERS) --dist=loadfile

# The main job from a wheel and from git, and a disk that fills up. Slow, and complete only as root.
installs: $(INSTALLED)
	$(BIN)/pytest --durations=0 tests/installs/test_*.py

# For example: make chaos CHAOS="--seed 7 --policy nearest"
chaos: $(COMPILED)
	$(BIN)/python -m tests.chaos $(CHAOS)

# Every module that can be run. For some only: make bench BENCH="pipeline latency"
BENCH ?= $(basename $(notdir $(shell grep -l '^if __name__' benchmarks/*.py)))
bench: $(COMPILED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[bench]'
	@status=0; for name in $(BENCH); do \
		printf '\n## %s\n' $$name; $(BIN)/python -m benchmarks.$$name || status=1; \
	done; exit $$status

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/python scripts/generate_protos.py --check

install: $(COMPILED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ridemarket needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

$(COMPILED): $(INSTALLED) $(shell grep -rlE '^@(kernel|tight_kernel|inlined|intrinsic)' --include='*.py' shared)
	$(BIN)/python scripts/compile_kernels.py
	touch $@

protos: $(INSTALLED)
	$(BIN)/python scripts/generate_protos.py

format: $(INSTALLED)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

# Pins whatever is installed in .venv, as the versions that development and CI use.
pins:
	$(BIN)/python -m pip list --format=freeze --exclude-editable \
		--exclude pip --exclude setuptools --exclude editables > constraints.txt
