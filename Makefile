PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGES := mpsgen solver_bridge reportgen mpsgen_cli

.PHONY: demo test test-all test-commercial test-install test-windows reference lint bench vsix clean

demo: $(VENV)/.core
	$(BIN)/mpsgen run fixtures/ocpeps/ocpeps.deck -o build/demo

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto -rs

# Also every model of the public collections, where MPSGEN_PUBLIC_MODELS holds them.
test-all: $(VENV)/.test
	$(BIN)/pytest -q -n auto -rs -m "slow or not slow"

# Gurobi, CPLEX and Xpress, through their size-limited packages.
test-commercial: $(VENV)/.test $(VENV)/.commercial
	$(BIN)/pytest -q -rs tests/solver_bridge tests/mpsgen/formats

test-install: $(VENV)/.core
	PYTHON=$(PYTHON) .ci/try-install wheel sdist git oldest

# Windows Python under Wine. It needs wine and micromamba, and is no part of .ci/run.
test-windows: $(VENV)/.core
	PYTHON=$(BIN)/python .ci/test-windows $(ARGS)

reference: $(VENV)/.test
	$(BIN)/python -m tests.docs.reference

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench $(VENV)/pyoframe/.ready
	$(BIN)/python -m benchmarks --pyoframe $(VENV)/pyoframe/bin/python $(ARGS)

# The VS Code extension. It needs Node 20 or later, and is built in a copy to keep npm's files out of the source.
vsix:
	mkdir -p build
	cp -R editors/vscode build/
	cd build/vscode && npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	cd build/vscode && npx --no vsce package --skip-license --allow-missing-repository --out ../mpsgen.vsix

clean:
	rm -rf $(VENV) build dist

# Bytecode is compiled here because an editable install has none, and it halves start-up time.
$(VENV)/.core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q $(PACKAGES)
	touch $@

# pyoframe needs an older polars than the tests use.
$(VENV)/pyoframe/.ready: | $(VENV)/.core
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet "pyoframe[highs]>=1,<2"
	touch $@

$(VENV)/.%: $(VENV)/.core
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
