PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
PACKAGES := $(foreach name,algebra loader cypher client,-p kglattice.$(name))

.PHONY: demo test quick lint format bench docs install

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: $(READY)
	@PATH="$(abspath $(BIN)):$$PATH" KGLATTICE="$(BIN)/kglattice" sh examples/demo.sh

test: lint
	$(BIN)/pytest

quick: lint
	$(BIN)/pytest -m 'not (server or spark or slow)'

# mypy finds the four folders as one package through a link that has the package's name.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p $(VENV)/typecheck && ln -sfn "$(CURDIR)" $(VENV)/typecheck/kglattice
	cd $(VENV)/typecheck && ../bin/mypy --config-file "$(CURDIR)/pyproject.toml" $(PACKAGES)

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(READY)
	$(BIN)/python docs/generate.py
