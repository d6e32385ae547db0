# Every target installs what it needs into a local environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --editable
NOTEBOOKS ?= $(sort $(wildcard notebooks/*.ipynb))
LAB_FLAGS ?=
OLDEST_PYTHON ?= 3.11
COURSE_TESTS := tests/book $(addprefix tests/course/test_,assignments.py browser.py notebooks.py)

# A notebook's kernel runs in another folder, so it needs an absolute path.
ifdef PWT_DATA
override PWT_DATA := $(abspath $(PWT_DATA))
export PWT_DATA
endif

FETCH_OR_CARRY_ON = $(BIN)/pwt fetch || echo "Carrying on without the published files."
IN_VENV = PATH="$(abspath $(BIN)):$$PATH"

.PHONY: lab reproduce fetch html slides slides-pdf pdf site assignments handout notebooks bench lint
.PHONY: test test-slow test-pulp test-oldest test-install test-colab test-binder test-conda

# It serves the whole folder, so that links to the manual work, and shows Markdown pages rendered.
lab: $(VENV)/.notebooks
	@$(FETCH_OR_CARRY_ON)
	$(BIN)/pwt compile
	$(BIN)/jupyter lab --ip=127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root) \
		--LabApp.default_url=/lab/tree/notebooks --LabApp.app_settings_dir="$(CURDIR)/.binder" $(LAB_FLAGS)

reproduce: $(VENV)/.library
	@$(FETCH_OR_CARRY_ON)
	$(BIN)/pwt reproduce table1
	$(BIN)/pwt reproduce table2

fetch: $(VENV)/.library
	$(BIN)/pwt fetch

# Always from nothing, so that no page outlives its source.
html: $(VENV)/.book
	rm -rf build/book
	$(BIN)/sphinx-build -qW $(BOOK_FLAGS) -c book -d build/book/doctrees . build/book/html
	rm -rf html && mv build/book/html html
	@$(MAKE) --no-print-directory slides
	@echo "Open html/index.html"

slides: $(VENV)/.book
	rm -rf build/slides html/slides
	$(BIN)/sphinx-build -qW $(BOOK_FLAGS) -b revealjs -d build/slides book/slides html/slides
	@echo "Open html/slides/index.html"

pdf: $(VENV)/.book
	rm -rf build/print
	$(BIN)/sphinx-build -qW -b singlehtml -t print -c book -d build/print/doctrees . build/print
	mkdir -p html
	$(BIN)/python book/pdf.py build/print/index.html html/course.pdf
	@echo "Open html/course.pdf"

slides-pdf: slides
	$(BIN)/python book/pdf.py html/slides
	@echo "Each deck's PDF is in html/slides/"

# All of these, with links to the PDFs.
site:
	@$(MAKE) --no-print-directory html BOOK_FLAGS="-t with_pdf"
	$(BIN)/python book/pdf.py html/slides
	@$(MAKE) --no-print-directory pdf

assignments: $(VENV)/.assignments
	$(IN_VENV) $(BIN)/python assignments/release.py

handout:
	$(PYTHON) assignments/handout.py

notebooks: $(VENV)/.notebooks
	$(BIN)/python scripts/save_notebooks.py $(NOTEBOOKS)

bench: $(VENV)/.test
	$(BIN)/python benchmarks/run.py

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: $(VENV)/.test
	$(IN_VENV) $(BIN)/pytest -n auto $(NOTEBOOKS) tests pwtlib

test-slow: $(VENV)/.test
	$(IN_VENV) $(BIN)/pytest -n auto -m slow tests

# The MIP tests alone. PuLP's version follows Python's: make test-pulp PYTHON=python3.12 VENV=.venv-3.12
test-pulp: $(VENV)/.library
	$(BIN)/python $(INSTALL) '.[mip]' pytest
	$(BIN)/python -c "import pulp; print('PuLP', pulp.__version__)"
	$(BIN)/pytest -o addopts=-rsfE tests/library/test_baselines.py

# The library's tests, with every dependency at the oldest version that pyproject.toml allows.
# Its compiled code is kept apart, since two versions of numba overwrite each other's.
test-oldest: $(VENV)/.lint
	$(BIN)/uv venv --quiet --clear --python $(OLDEST_PYTHON) build/oldest
	$(BIN)/uv pip install --quiet --python build/oldest --resolution lowest-direct --editable '.[test]'
	PATH="$(abspath build/oldest/bin):$$PATH" NUMBA_CACHE_DIR="$(abspath build/oldest/compiled)" \
		pytest -n auto tests pwtlib $(COURSE_TESTS:%=--ignore=%)

test-install: $(VENV)/.library
	$(IN_VENV) bash scripts/check_install.sh

test-colab: $(VENV)/.book
	$(IN_VENV) bash scripts/check_colab.sh $(PYTHON) $(NOTEBOOKS)

test-binder: $(VENV)/.notebooks
	$(IN_VENV) $(BIN)/python scripts/check_memory.py --cold $(NOTEBOOKS)

test-conda:
	bash scripts/check_conda.sh $(NOTEBOOKS)

$(VENV)/.library: pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: try make PYTHON=python3.12')"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python $(INSTALL) .
	@touch $@

$(addprefix $(VENV)/.,notebooks book assignments test lint): $(VENV)/.%: $(VENV)/.library
	$(BIN)/python $(INSTALL) '.[notebooks,$*]'
	@touch $@
