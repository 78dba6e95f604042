#!/usr/bin/env bash
# Runs the tests on the lowest version of everything that pyproject.toml names.
# Usage, from the checkout: lowest.sh PYTHON SDIST [PYTEST_FLAG...]
set -euo pipefail
root=$PWD
work=$root/build/lowest

"$1" -m venv --clear "$work"
# Each "name[extra]>=1.2" becomes name==1.2.
grep -oE '"[A-Za-z][^" ]*>=[0-9.]+"' pyproject.toml |
    sed -E 's/"|\[.*\]//g; s/>=/==/' | sort -u >"$work/pins.txt"
install=("$work/bin/pip" install --quiet --prefer-binary --constraint "$work/pins.txt")
"${install[@]}" Cython setuptools
GISHULL_BUILD=compiled "${install[@]}" --no-build-isolation "$2[dask,dev,plot]"

cd "$work" # in the checkout, its gishull/ would hide the installed one
bin/pytest "$root/tests" "${@:3}"
