# What windows.sh and arm64.sh share. They set $python, this machine's, and $work, their folder.
# shellcheck shell=bash disable=SC2154
unset PYTHONPATH PYTHONHOME

need_debian_packages() {
    dpkg --status "$@" &>/dev/null && return
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Usage: install_wheels FOLDER PIP_ARGUMENT...
# Installs what the package and its tests need, but not the tools that build and lint it.
install_wheels() {
    "$python" - >"$work/requirements.txt" <<'END'
import tomllib
with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
names = sum(project["optional-dependencies"].values(), project["dependencies"])
# The tests skip what needs the last two, which ask more of the processor than an emulator may have.
left_out = ("mypy", "ruff", "duckdb", "polars")
print(*(name for name in names if not name.startswith(left_out)), sep="\n")
END
    "$python" -m pip install --quiet --python-version 3.11 --only-binary :all: \
        --requirement "$work/requirements.txt" --target "$@"
}

# Usage: install_gishull FOLDER COMPILER SUFFIX BUILD_EXT_FLAG...
# The kernel is built by setup.py, and so with the flags that a user's install would have.
install_gishull() {
    CC=$2 LDSHARED="$2 -shared" SETUPTOOLS_EXT_SUFFIX=$3 GISHULL_BUILD=compiled \
        build_if_stale "$work/kernel/gishull/kernel/_native$3" "${@:4}"
    rm -rf "$1/gishull"
    tar --create --exclude '*.so' --exclude __pycache__ gishull | tar --extract --directory "$1"
    cp -r "$work/kernel/gishull" "$1"
}

build_if_stale() {
    [[ -e $1 && -z $(find setup.py gishull/kernel -regex '.*\.pyx?' -newer "$1") ]] && return
    "$python" setup.py --quiet build_ext --build-lib "$work/kernel" --build-temp "$work/objects" "${@:2}"
}

# Usage: require_kernel SUFFIX PYTHON...
require_kernel() {
    "${@:2}" -c "
import sys
from gishull.kernel import active
print(sys.version, active.__file__, sep='\n')
sys.exit(0 if active.__file__.endswith('_native$1') else 'The compiled kernel did not load.')"
}
