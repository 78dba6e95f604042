"""Respells the flags in a message as Python's arguments: `--crs EPSG:4326` as `crs="EPSG:4326"`."""

from __future__ import annotations

import json
import re
import shlex

_SWITCHES = ("dissolve", "merge", "explode", "with-geometry")
_FLAG = re.compile(
    r"""(?<![\w'"/-])--(?P<name>by|keep|where|crs|layer|encoding|x|y|wkt|"""
    rf"{'|'.join(_SWITCHES)})(?![\w-])"
    r"""(?: (?P<value>(?:'[^']*'|"[^"]*")+|EPSG:\d+|cp\d+|\w+:\w+))?"""
)


def with_argument_names(message: str) -> str:
    return _FLAG.sub(_as_argument, message.replace("Use fewer --jobs, or split", "Split"))


def _as_argument(flag: re.Match[str]) -> str:
    name = flag["name"].replace("-", "_")
    if flag["name"] in _SWITCHES:
        return f"{name}=True{flag[0].removeprefix('--' + flag['name'])}"
    if not flag["value"]:
        return f"{name}="
    try:
        (value,) = shlex.split(flag["value"])
    except ValueError:  # the user's own text, which the message quotes as Python does
        return f"{name}={flag['value']}"
    return f"{name}={json.dumps(value, ensure_ascii=False)}"
