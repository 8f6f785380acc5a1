PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal
WINDOWS ?= build/windows

.PHONY: example test test-long lint docs benchmarks validation windows

example: $(VENV)/.product
	$(BIN)/egoreport build sample_inputs/household_efficacy.toml

test: $(VENV)/.test
	$(PYTEST) -m "not long"

test-long: $(VENV)/.test
	$(PYTEST) -m long

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.docs
	$(BIN)/python docs/keys.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/docs
	@echo "Open build/docs/index.html"

benchmarks: $(VENV)/.test
	status=0; for name in speed simulation pilots page; do \
	  $(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

validation: test-long
	$(BIN)/python -m benchmarks.validation

windows: $(WINDOWS)/.ready
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(WINDOWS)/python/Lib/site-packages .
	$(BIN)/python -m benchmarks.windows $(WINDOWS)

$(WINDOWS)/.ready: $(VENV)/.test benchmarks/wine.sh
	benchmarks/wine.sh $(WINDOWS) $(BIN)/python
	touch $@

$(VENV)/.product: EXTRAS = word
$(VENV)/.test: EXTRAS = word,stata-spss,web,test
$(VENV)/.lint: EXTRAS = word,web,lint
$(VENV)/.docs: EXTRAS = docs
$(VENV)/.product $(VENV)/.test $(VENV)/.lint $(VENV)/.docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --disable-pip-version-check --editable ".[$(EXTRAS)]"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
