#!/usr/bin/env bash
# Runs the tests on a kernel with bounds checks and GCC's address and undefined-behaviour sanitizers.
# Usage, from the checkout: sanitized.sh PYTHON SDIST [PYTEST_FLAG...]
set -euo pipefail
root=$PWD
work=$root/build/sanitized
python=$("$1" -c "import sys; print(sys.executable)")

rm -rf "$work"
CC=gcc GISHULL_BUILD=sanitized "$python" -m pip install --quiet --no-deps --no-cache-dir \
    --target "$work" "$2"
cd "$work" # in the checkout, its gishull/ would hide this one
export PYTHONPATH=$work

# Pooled memory has no guard zones between its blocks.
export PYTHONMALLOC=malloc ARROW_DEFAULT_MEMORY_POOL=system
# Reports go to files, since a test may take a worker's death for the failure that it expects.
export ASAN_OPTIONS="detect_leaks=0:redzone=64:malloc_context_size=2:log_path='$work/report'"
export UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1
# The sanitizer must load first, and find the C++ library that GEOS and GDAL throw through.
preload="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)"

binary=$(LD_PRELOAD=$preload "$python" -c "from gishull.kernel import active; print(active.__file__)")
grep -q __asan_report "$binary" || { echo "$binary is not sanitized." >&2; exit 1; }

status=0
# Neither the interpreted kernel nor QGIS loads this binary.
LD_PRELOAD=$preload "$python" -m pytest "$root/tests" --capture=sys \
    -k "not interpreted and not test_qgis" "${@:3}" || status=$?
if compgen -G "report.*"; then
    cat report.*
    status=1
fi
exit $status
