PYTHON ?= python3
VENV ?= .venv
CONSTRAINTS ?= constraints.txt
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --constraint $(CONSTRAINTS)
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal
# The site gets its solver where npm can download it, or where FLAGS asks for it.
SOLVER = $(shell command -v npm)$(filter --with-solver --solver-from%,$(FLAGS))

.PHONY: run site test test-slow test-lowest lint lint-js benchmark constraints

run: $(VENV)/.run
	$(BIN)/python -m spr_ui.runtime.launcher $(FLAGS)

site: $(VENV)/.run
	@$(if $(SOLVER),,echo "npm is not installed, so the site has no solver: no data of one's own, and no lesson.")
	$(BIN)/python -m spr_ui.export.command site $(if $(SOLVER),--with-solver) $(FLAGS)

test: $(VENV)/.test
	$(PYTEST) -m "not slow" --ignore tests/browser $(FLAGS)

test-slow: $(VENV)/.test
	$(PYTEST) -m slow $(FLAGS)

test-lowest:
	mkdir -p build
	sed -E 's/>=([0-9.]+)(,<[0-9.]+)?/==\1/' requirements.txt > build/lowest.txt
	$(MAKE) test VENV=build/lowest CONSTRAINTS=build/lowest.txt

# Numba has no wheel for Intel Macs after 0.62, so pip chooses these three there.
constraints:
	$(PYTHON) -m venv --clear build/newest
	build/newest/bin/python -m pip install --quiet --requirement requirements-dev.txt
	{ echo "# The versions that were tested. Written by: make constraints"; \
	  build/newest/bin/python -m pip freeze | sed -E \
	  's/^(numba|llvmlite|numpy)==.*/&; sys_platform != "darwin" or platform_machine != "x86_64"/'; \
	} > constraints.txt

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/radon cc --min D --show-complexity --show-closures --output-file $(VENV)/.paths spr_core
	@! grep . $(VENV)/.paths || { echo "Split each of these to at most 20 paths."; exit 1; }

lint-js: node_modules
	node_modules/.bin/biome ci .
	node_modules/.bin/tsc

node_modules: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@

benchmark: $(VENV)/.test
	$(INSTALL) --quiet kmeans1d
	$(BIN)/python -m benchmarks $(FLAGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.run: requirements.txt $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) --requirement requirements.txt
	touch $@

$(VENV)/.test: requirements.txt requirements-dev.txt $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) --quiet --no-compile --requirement requirements-dev.txt
	touch $@ $(VENV)/.run
