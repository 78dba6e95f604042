#!/usr/bin/env bash
# Installs gishull in a fresh environment outside the checkout, and runs smoke.py there.
# Usage: install.sh PYTHON compiled|interpreted WHEEL|SDIST|URL
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")/smoke.py" "$work"
unset PYTHONPATH

"$1" -m venv "$work/env"
# A wheel that pip built earlier would prove nothing about this build.
case $3 in *.whl) cache= ;; *) cache=--no-cache-dir ;; esac
"$work/env/bin/pip" install --quiet --no-compile $cache "$3"
cd "$work"
env/bin/python smoke.py "$2"
