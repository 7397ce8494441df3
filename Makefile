PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

SOURCES := _config.yml _toc.yml $(shell find chapters gearlib bookkit -type f \
	-not -path '*/__pycache__/*' -not -path '*/.ipynb_checkpoints/*')

.PHONY: book lab test test-install lint bench clean

book: _build/built
	@echo "The book is at _build/html/index.html"

lab: .venv/installed
	$(BIN)/jupyter lab --notebook-dir=chapters --LabApp.default_url=/lab/tree/index.ipynb

test: .venv/installed-dev _build/built
	$(BIN)/pytest

test-install: .venv/installed-dev
	$(BIN)/pytest -m install tests

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: .venv/installed-dev _build/peer/installed _build/built
	PYTHONPATH=_build/peer $(BIN)/python -m benchmarks

clean:
	rm -rf _build

_build/built: .venv/installed $(SOURCES)
	rm -rf $@ _build/html _build/.doctrees _build/assets
	$(BIN)/jupyter-book build . --warningiserror --keep-going
	touch $@

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt --editable .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

# The peer is measured, never depended on, so it stays out of the environment.
_build/peer/installed: | .venv/installed
	$(BIN)/python -m pip install --quiet --target _build/peer -c requirements.txt ncgears==0.3.1
	touch $@
