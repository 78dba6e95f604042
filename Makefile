# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
PACKER := build/packer
TRIXIE := build/trixie
KERNEL := $(wildcard gishull/kernel/*.py gishull/kernel/*/*.py) gishull/kernel/_native.pyx setup.py
POLYGONS := data/countries.shp data/boroughs.zip
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
# Emulation is too slow for every test, and for the forms of the kernel that are not compiled.
ARM64_TESTS := -k "not interpreted and not vectorised" \
	tests/kernel/test_dispatch.py tests/kernel/test_predicates.py \
	tests/kernel/test_algorithms.py::test_the_battery_on_every_algorithm \
	tests/kernel/test_algorithms.py::test_larger_sets \
	tests/core/globe/test_closed_forms.py tests/core/planar/test_inner_region.py \
	tests/core/test_outside_answers.py tests/points/test_single_set.py tests/frames/test_accessor.py
OLDEST_PYTHON ?= python3.10
WORKERS ?= auto
PYTEST_FLAGS = --quiet --numprocesses $(WORKERS) --dist worksteal

# pip leaves the bytecode to the first import. If that could not cache it, every process would pay.
unexport PYTHONDONTWRITEBYTECODE

.NOTPARALLEL:
.PHONY: build demo test lint docs plugin check-plugin bench clean
.PHONY: sdist wheel check-wheel check-install test-lowest test-sanitized test-qgis-3.40
.PHONY: test-qgis-3.44 test-postgis test-windows test-arm64

$(BIN)/python:
	$(PYTHON) -m venv .venv

# An editable install compiles the kernel in place; an edited kernel file is compiled again.
.venv/built: pyproject.toml $(KERNEL) | $(BIN)/python
	rm -f gishull/kernel/*.so
	$(INSTALL) --editable .
	touch $@

.venv/tools: pyproject.toml | $(BIN)/python
	rm -f gishull/kernel/*.so
	$(INSTALL) --editable ".[dask,dev,plot]"
	touch $@ .venv/built

.venv/docs: docs/requirements.txt | $(BIN)/python
	$(INSTALL) --requirement $<
	touch $@

build: .venv/built

demo: build
	@# Not by the extra `plot`, which would compile the kernel again.
	$(INSTALL) matplotlib
	$(BIN)/gishull hull $(POLYGONS) -o demo --format gpkg --overwrite
	$(BIN)/gishull diameter $(POLYGONS) -o demo --format gpkg --overwrite
	$(BIN)/gishull hull data/cities.shp --dissolve --plane EPSG:6933 -o demo/ --format gpkg --overwrite
	$(BIN)/gishull diameter data/cities.shp --dissolve -o demo/ --format gpkg --overwrite --quiet
	$(BIN)/gishull mcp data/synthetic_gps_fixes.csv --by animal --percent 50,95 -o demo/ --overwrite
	$(BIN)/gishull hull data/boroughs.zip --label BoroName --plot demo/map.png -o demo/ --overwrite --quiet
	$(BIN)/gishull hull data/countries.shp --by continent
	@$(BIN)/python -c "import gishull; print('gishull.COMPILED is', gishull.COMPILED)"
	@echo "The layers are in demo/. For a map of hulls and diameter lines, open demo/map.png"

test: .venv/tools build
	$(BIN)/pytest $(PYTEST_FLAGS)

test-lowest: sdist build
	checks/lowest.sh $(OLDEST_PYTHON) dist/gishull-*.tar.gz $(PYTEST_FLAGS)

test-sanitized: sdist .venv/tools
	checks/sanitized.sh $(BIN)/python dist/gishull-*.tar.gz $(PYTEST_FLAGS)

$(TRIXIE)/built:
	checks/debian_root.sh $(TRIXIE) trixie qgis python3-qgis qgis-providers fonts-dejavu-core
	touch $@

test-qgis-3.40: $(TRIXIE)/built .venv/tools build
	checks/qgis_in_root.sh $(TRIXIE) $(BIN)/pytest $(PYTEST_FLAGS) tests/qgis_plugin tests/release

build/qgis-3.44:
	micromamba create --quiet --yes --prefix $(CURDIR)/$@ --channel conda-forge qgis=3.44

test-qgis-3.44: build/qgis-3.44 .venv/tools build
	QGIS_CONDA=$(CURDIR)/$< REQUIRE_QGIS=1 $(BIN)/pytest $(PYTEST_FLAGS) tests/qgis_plugin tests/release

test-postgis: .venv/tools build
	REQUIRE_QGIS=1 checks/postgis.sh $(BIN)/pytest --quiet tests/qgis_plugin/test_qgis_outputs.py

test-windows: .venv/tools
	checks/windows.sh $(BIN)/python $(PYTEST_FLAGS) $(or $(TESTS),tests)

test-arm64: .venv/tools
	checks/arm64.sh $(BIN)/python $(PYTEST_FLAGS) $(or $(TESTS),$(ARM64_TESTS))

# In an environment of its own, so that packing need not wait for .venv.
$(PACKER)/built:
	$(PYTHON) -m venv $(PACKER)
	$(PACKER)/bin/pip install --quiet --disable-pip-version-check --no-compile build
	touch $@

sdist: $(PACKER)/built
	rm -f dist/gishull-*
	$(PACKER)/bin/python -m build --quiet --sdist

# Made from the sdist, so that nothing left in the checkout gets in.
wheel: sdist
	GISHULL_BUILD=compiled $(PACKER)/bin/pip wheel --quiet --no-deps --no-cache-dir -w dist dist/gishull-*.tar.gz

check-wheel: wheel
	$(PYTHON) checks/contents.py dist/gishull-*.tar.gz dist/gishull-*.whl
	checks/install.sh $(PYTHON) compiled dist/gishull-*.whl

check-install: check-wheel
	checks/install.sh $(PYTHON) compiled dist/gishull-*.tar.gz
	checks/install.sh $(PYTHON) compiled "gishull[plot] @ git+file://localhost$(CURDIR)"
	CC=/nonexistent checks/install.sh $(PYTHON) interpreted dist/gishull-*.tar.gz

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@# The plugin's imports resolve only once it is built.
	rm -rf build/plugin
	$(BIN)/python qgis_plugin/build_zip.py --output build/plugin/plugin.zip
	$(BIN)/python -m zipfile --extract build/plugin/plugin.zip build/plugin
	$(BIN)/mypy build/plugin/gishull_qgis

# From nothing each time, since Sphinx checks the links of only the pages that it reads.
docs: .venv/docs build
	rm -rf build/docs build/doctrees
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/docs
	@echo "The manual is at build/docs/index.html"

plugin:
	$(PYTHON) qgis_plugin/build_zip.py --output dist/gishull_qgis.zip

.venv/scanners: | $(BIN)/python
	$(INSTALL) bandit detect-secrets flake8
	touch $@

# The scans that the QGIS plugin repository runs on an upload.
check-plugin: plugin .venv/scanners
	rm -rf build/scanned
	$(BIN)/python -m zipfile --extract dist/gishull_qgis.zip build/scanned
	$(BIN)/bandit --quiet --recursive --ignore-nosec build/scanned
	$(BIN)/flake8 --config build/scanned/gishull_qgis/.flake8 --max-line-length 120 build/scanned
	find build/scanned -type f -print0 | xargs -0 $(BIN)/detect-secrets-hook --no-verify

bench: .venv/tools build
	$(INSTALL) cgal spherely
	$(BIN)/python benchmarks/run.py $(ONLY)

clean:
	rm -rf .venv build demo dist *.egg-info gishull/kernel/*.so
