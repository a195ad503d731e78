PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INPUTS := certificates/inputs

.PHONY: bytecode demo test test-slow lint mutation benchmark certificates

demo: $(VENV)/.with-core
	mkdir -p build
	$(BIN)/certkit run $(INPUTS)/frame.csv -o build/cert.json
	$(BIN)/certkit check build/cert.json --input $(INPUTS)/frame.csv

# An editable install has none, and under PYTHONDONTWRITEBYTECODE each process would compile the source again.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q certkit proofs_check

test: $(VENV)/.with-test bytecode
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-slow: $(VENV)/.with-test bytecode
	$(BIN)/pytest -q -m slow -n auto --maxprocesses 4
	bash .ci/check-lowest -n auto --maxprocesses 4

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

mutation: $(VENV)/.with-test
	$(BIN)/python tests/checker/mutation.py

benchmark: $(VENV)/.with-test bytecode
	$(BIN)/python -m tests.benchmarks $(SECTIONS)

store = $(BIN)/certkit $(1) $(INPUTS)/$(2) -q -o certificates/$(basename $(2)).json

certificates: $(VENV)/.with-core
	$(call store,run,real.txt)
	$(call store,run,complex.csv)
	$(call store,run,rank-deficient.csv)
	$(call store,run,zero-vector.csv)
	$(call store,run,network.edgelist) --share-above 0.5
	$(call store,run,plots.csv) --parts 3 --equal-sizes
	$(call store,thin,frame.csv) --keep 40
	$(call store,run,paper.csv) --profile paper

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".$(if $(filter core,$*),,[$*])"
	touch $@
