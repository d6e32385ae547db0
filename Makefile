# Every target installs what it needs into a local environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --editable
NOTEBOOKS ?= $(sort $(wildcard notebooks/*.ipynb))
LAB_FLAGS ?=

# A notebook's kernel runs in another folder, so it needs an absolute path.
ifdef PWT_DATA
override PWT_DATA := $(abspath $(PWT_DATA))
export PWT_DATA
endif

IN_VENV = PATH="$(abspath $(BIN)):$$PATH"

.PHONY: lab test-notebooks reproduce fetch html slides slides-pdf pdf site

lab: $(VENV)/.notebooks
	$(BIN)/pwt compile
	$(IN_VENV) $(BIN)/jupyter lab --config .binder/jupyter_lab_config.py --ip=127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_FLAGS)

test-notebooks: $(VENV)/.notebooks
	$(IN_VENV) $(BIN)/pytest -n auto $(NOTEBOOKS)

reproduce: $(VENV)/.library
	$(BIN)/pwt reproduce table1 --methods dp,fptas
	$(BIN)/pwt reproduce table2 --methods dp,fptas

fetch: $(VENV)/.library
	$(BIN)/pwt fetch

# Always from nothing, so that no page outlives its source. A failed build leaves html/ as it was.
html: slides
	rm -rf build/book
	$(BIN)/sphinx-build -qW $(BOOK_FLAGS) -c book -d build/book/doctrees . build/book/html
	mv html/slides build/book/html && rm -rf html && mv build/book/html html
	@echo "Open html/index.html"

slides: $(VENV)/.book
	rm -rf build/slides
	$(BIN)/sphinx-build -qW $(BOOK_FLAGS) -b revealjs -d build/slides/doctrees book/slides build/slides/html
	mkdir -p html && rm -rf html/slides && mv build/slides/html html/slides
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

$(VENV)/.library: pyproject.toml
	@test -x $(BIN)/python || $(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: try make PYTHON=python3.12')"
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	@test -x $(BIN)/pip3 || $(BIN)/python -m ensurepip >/dev/null # uv makes its environments without pip
	$(BIN)/python $(INSTALL) .
	@touch $@

$(addprefix $(VENV)/.,notebooks book assignments test lint): $(VENV)/.%: $(VENV)/.library
	$(BIN)/python $(INSTALL) '.[notebooks,$*]'
	@touch $@

# For lecturers and developers. The students' copy of this file ends above this line.
OLDEST_PYTHON ?= 3.11
NEWEST_PYTHON ?= 3.13
NOT_ON_INTEL_MACS := numba|llvmlite|numpy|argon2-cffi-bindings|nbconvert
OTHER_SYSTEMS := sys_platform != 'darwin' or platform_machine != 'x86_64'
COURSE_TESTS := tests/book $(addprefix tests/course/test_,assignments.py browser.py edited_notebooks.py notebooks.py)

.PHONY: assignments handout notebooks bench lint
.PHONY: test test-slow test-install test-environments
.PHONY: test-fast-clock test-pulp test-oldest test-colab test-binder test-conda

assignments: $(VENV)/.assignments
	$(IN_VENV) $(BIN)/python assignments/release.py

handout:
	$(PYTHON) assignments/handout.py

notebooks: $(VENV)/.notebooks
	$(BIN)/python book/save_notebooks.py $(NOTEBOOKS)
	echo "# The versions with which the notebooks were saved. 'make notebooks' writes this file." >constraints.txt
	$(BIN)/python -m pip freeze --exclude-editable | sed -E "s/^($(NOT_ON_INTEL_MACS))==.*/&; $(OTHER_SYSTEMS)/" >>constraints.txt

bench: $(VENV)/.test
	$(BIN)/python benchmarks/run.py

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: $(VENV)/.test
	$(IN_VENV) $(BIN)/pytest -n auto $(NOTEBOOKS) tests pwtlib

test-slow: $(VENV)/.test
	$(IN_VENV) $(BIN)/pytest -n auto --dist=worksteal -m slow tests

test-install: $(VENV)/.library
	$(IN_VENV) bash tests/environments/check_install.sh

# All the targets below. Colab and PuLP 4 need a newer Python than the oldest.
test-environments: test-oldest test-conda test-binder
	$(MAKE) --no-print-directory test-colab test-pulp PYTHON=python$(NEWEST_PYTHON) VENV=.venv-newest

# No compared output of a notebook may depend on the machine's speed.
test-fast-clock: $(VENV)/.notebooks
	PYTHONSTARTUP="$(CURDIR)/tests/fast_clock.py" $(MAKE) --no-print-directory test-notebooks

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

test-colab: $(VENV)/.book
	$(IN_VENV) bash tests/environments/check_colab.sh $(PYTHON) $(NOTEBOOKS)

test-binder: $(VENV)/.notebooks
	$(IN_VENV) $(BIN)/python tests/environments/check_memory.py --cold $(NOTEBOOKS)

test-conda:
	bash tests/environments/check_conda.sh $(NOTEBOOKS)
