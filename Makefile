# Each target sets up what it needs. Choose the interpreter with `make PYTHON3=python3.13 ...`.
PYTHON3 ?= python3
BIN := .venv/bin
PYTHON := $(BIN)/python
PIP := $(PYTHON) -m pip --disable-pip-version-check --quiet
SOURCES := $(shell find streams -name '*.py')

.PHONY: install demo test chaos estate lint generate kafka bench clean

install: .venv/.built

demo: install
	@$(BIN)/quote-streams demo

# More processes than cores, because the broker tests mostly wait.
test: install .venv/.dev
	$(PYTHON) -m pytest --numprocesses 3 --dist loadfile $(ARGS)

chaos: install .venv/.dev
	$(PYTHON) -m pytest -m chaos $(ARGS)

# Apicurio, Flink and ClickHouse; then the service's own tests on the oldest Kafka that it supports.
estate: install .venv/.dev
	STREAMS_BUILD=interpreted $(PIP) install --editable '.[estate]'
	$(PYTHON) -m pytest -m estate $(ARGS)
	TEST_KAFKA_VERSION=3.3.2 $(PYTHON) -m pytest tests/kafka tests/doctor $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict streams
	$(BIN)/lint-imports --no-cache
	$(PYTHON) -m tools.check_shape
	$(PYTHON) -m tools.generate --check

generate: .venv/.dev
	@find streams -name '*.so' -delete
	@rm -f .venv/.built
	$(PYTHON) -m tools.generate

kafka: install .venv/.dev
	$(PYTHON) -m tests.support.local_kafka

bench: install .venv/.dev
	$(PYTHON) -m bench $(ARGS)

# Leaves .venv, where the package then runs interpreted: an edit takes effect at once.
clean:
	rm -rf build dist .venv/.built .mypy_cache .pytest_cache .ruff_cache .hypothesis
	find streams -name '*.so' -delete

$(PYTHON):
	@$(PYTHON3) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"quote-streams needs Python 3.11 or later: try make PYTHON3=python3.11")'
	$(PYTHON3) -m venv .venv

.venv/.installed: pyproject.toml | $(PYTHON)
	STREAMS_BUILD=interpreted $(PIP) install --editable '.[build]'
	@touch $@

.venv/.dev: .venv/.installed
	STREAMS_BUILD=interpreted $(PIP) install --editable '.[dev]'
	@touch $@

# Compiled modules shadow their sources, so old ones go first. The C compiler runs again only if
# the C that mypyc writes has changed.
.venv/.built: .venv/.installed setup.py $(SOURCES)
	@test "$$STREAMS_BUILD" = interpreted || echo "Compiling the fast path. The first time takes" \
		"two to three minutes on two cores; STREAMS_BUILD=interpreted skips it."
	@find streams -name '*.so' -delete
	$(PYTHON) setup.py --quiet build_ext --inplace
	@touch $@
