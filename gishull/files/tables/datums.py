"""The CRS that Darwin Core's `geodeticDatum` gives to a table's longitudes and latitudes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import pyarrow.compute as pc
from pyproj import CRS
from pyproj.database import query_crs_info
from pyproj.enums import PJType

from ...core.errors import NAMES_SHOWN, listing
from .cells import CellBlock, excerpt

_WGS84 = 4326
_WGS84_NAMES = re.compile(r"(wgs|worldgeodeticsystem)(19)?84|(epsg)?4326")
_UNSTATED = re.compile(r"|unknown|notrecorded|na|null|none")


class Datums:
    """Call `observe` on every block, and then `resolve`. A CRS that the user gives wins."""

    def __init__(self, names: Sequence[str], coordinates: Sequence[int], given: CRS | None) -> None:
        folded = [name.casefold() for name in names]
        applies = given is None and "decimallatitude" in (folded[k] for k in coordinates)
        self.positions = [k for k, name in enumerate(folded) if applies and name == "geodeticdatum"]
        self._coordinate = coordinates[0]
        self._rows: Counter[str] = Counter()  # by the datum as it is written

    def observe(self, block: CellBlock) -> None:
        for k in self.positions:
            written = block.text(k).fill_null("")
            if self._coordinate in block.columns:
                written = written.filter(block.columns[self._coordinate].is_valid())
            counts = pc.value_counts(written).to_pylist()
            self._rows.update({each["values"]: each["counts"] for each in counts})

    def resolve(self, crs: CRS | None, notices: list[str]) -> CRS | None:
        """`crs` is the one that the table has otherwise."""
        codes = {_code_of(text) for text in self._rows}
        if codes <= {_WGS84}:
            return crs
        if len(codes) == 1 and None not in codes:
            own = CRS.from_epsg(codes.pop() or _WGS84)
            notices.append(f"geodeticDatum gives the CRS {own.name}. --crs would override it.")
            return own
        counted = [
            f"{excerpt(text) if text else 'blank'} in {rows:,}"
            for text, rows in self._rows.most_common(NAMES_SHOWN)
        ]
        what = "several datums" if len(codes) > 1 else "a datum that is not known"
        notices.append(
            f"The rows' geodeticDatum gives {what}: {listing(counted, len(self._rows))}. All were "
            "taken as WGS 84, which may misplace them by some hundreds of metres. Choose the rows "
            "of one datum with --where, and if need be name it with --crs."
        )
        return crs


def _code_of(datum: str) -> int | None:
    """In EPSG's register. A row that states no datum is in WGS 84, as in any other table."""
    key = _key(datum)
    if _WGS84_NAMES.fullmatch(key) or _UNSTATED.fullmatch(key):
        return _WGS84
    return _geographic_codes().get(key.removeprefix("epsg"))


@cache
def _geographic_codes() -> dict[str, int]:
    """By code and by name. PROJ's own search would take a name that is only similar."""
    known = query_crs_info("EPSG", PJType.GEOGRAPHIC_2D_CRS)
    return {key: int(each.code) for each in known for key in (each.code, _key(each.name))}


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
