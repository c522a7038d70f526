PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
PACKAGES := $(foreach name,algebra loader cypher client,-p kglattice.$(name))
# Each process has a Neo4j and a Spark of its own, and a file's tests share what they load.
SIDE_BY_SIDE := --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo test quick lint format bench docs install chromium

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: $(READY)
	@PATH="$(abspath $(BIN)):$$PATH" KGLATTICE="$(BIN)/kglattice" sh examples/demo.sh

test:
	$(MAKE) --no-print-directory -j2 lint chromium
	$(BIN)/pytest $(SIDE_BY_SIDE)

# The report and Neo4j Browser are tested in Chromium. It is installed only where that needs no password.
chromium:
	@command -v chromium >/dev/null || command -v google-chrome >/dev/null || [ -n "$${CHROMIUM:-}" ] || \
	    [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null || \
	    { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium fonts-dejavu-core >/dev/null; }

quick: lint
	$(BIN)/pytest $(SIDE_BY_SIDE) -m 'not (server or spark or slow)'

# mypy and import-linter find the four folders as one package through a link that has the package's name.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p $(VENV)/typecheck && ln -sfn "$(CURDIR)" $(VENV)/typecheck/kglattice
	cd $(VENV)/typecheck && ../bin/lint-imports "$(CURDIR)/pyproject.toml" --no-cache --no-logo
	cd $(VENV)/typecheck && ../bin/mypy --config-file "$(CURDIR)/pyproject.toml" $(PACKAGES)

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(READY)
	$(BIN)/python docs/generate.py
