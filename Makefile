PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
AXE := 4.10.3
READY := $(VENV)/.ready
PACKAGES := $(foreach name,base algebra loader cypher review client,-p kglattice.$(name))
# tests/conftest.py puts the tests into lanes, so that those which share a server share a process.
SIDE_BY_SIDE := --numprocesses 2 --dist loadgroup --no-loadscope-reorder
# pip is told not to compile every module that it installs. Python compiles the few that are used, and keeps them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test thorough quick oldest lint format bench docs install programs jars

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: $(READY)
	@PATH="$(abspath $(BIN)):$$PATH" KGLATTICE="$(BIN)/kglattice" sh examples/demo.sh

test: CHOICE := -m 'not thorough'
test thorough:
	$(MAKE) --no-print-directory -j4 jars lint programs kernels-scanners kernels-diagrams
	$(BIN)/pytest $(SIDE_BY_SIDE) $(CHOICE)

# The report is tested in Chromium and Firefox, Neo4j Browser in Chromium, and endpoints against Virtuoso.
# They are installed only where that needs no password.
programs: $(VENV)/axe
	@missing=; \
	command -v chromium >/dev/null || command -v google-chrome >/dev/null || [ -n "$${CHROMIUM:-}" ] || \
	    missing="chromium fonts-dejavu-core"; \
	command -v firefox-esr >/dev/null || command -v firefox >/dev/null || missing="$$missing firefox-esr"; \
	command -v virtuoso-t >/dev/null || missing="$$missing virtuoso-opensource-7-bin"; \
	[ -z "$$missing" ] || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null || \
	    { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $$missing >/dev/null; }

# axe-core checks the report's accessibility. It is fetched only where there is npm.
$(VENV)/axe:
	@command -v npm >/dev/null || exit 0; \
	folder=$$(mktemp -d) && (cd $$folder && npm pack --silent axe-core@$(AXE) >/dev/null && tar xzf *.tgz) && \
	mkdir -p $(VENV) && mv $$folder/package $@ && rm -r $$folder

# On a new machine, the tests that share Neo4j would otherwise wait for its download.
jars: $(READY)
	$(BIN)/python tests/fetch_jars.py

kernels-%: $(READY)
	$(BIN)/python tests/compile_kernels.py $*

quick:
	$(MAKE) --no-print-directory -j2 lint kernels-scanners kernels-diagrams
	$(BIN)/pytest $(SIDE_BY_SIDE) -m 'not (server or spark or slow or thorough)'

# The tests on the oldest version of each dependency that pyproject.toml allows, in an environment of their own.
# The command reference is left out, since each Typer lays help out in its own way.
oldest:
	$(PYTHON) -m venv $(VENV)/oldest
	$(PYTHON) tests/oldest_versions.py > $(VENV)/oldest/constraints.txt
	$(VENV)/oldest/bin/pip install --quiet --constraint $(VENV)/oldest/constraints.txt --editable '.[dev]'
	NUMBA_CACHE_DIR="$(abspath $(VENV))/oldest/kernels" $(VENV)/oldest/bin/pytest $(SIDE_BY_SIDE) \
	    -k 'not the_command_reference' $(ARGS)

# mypy and import-linter find the six folders as one package through a link that has the package's name.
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
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(READY)
	$(BIN)/python docs/generate.py
