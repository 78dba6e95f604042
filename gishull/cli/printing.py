"""Prints the attributes of results on standard output, with their units."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import chain

import pyarrow as pa
from pyproj import CRS

from ..core.columns.names import numbered
from ..core.jobs.declaration import GROUP_SIZE, LEVEL
from ..core.jobs.operations import OPERATIONS
from ..files.batch.task import Done
from ..files.writers.csv import CsvLines
from ..files.writers.text import attributes_with_wkt, wkt_notices
from ..frames.crs import crs_info_of
from .aligned_table import Section, print_aligned
from .terminal import print_to_stderr, printable, title_of

_COLUMNS = {column.name: column for each in OPERATIONS.values() for column in each.columns}


def print_table(results: list[Done], raw_text: bool, quiet: bool) -> None:
    """Print the attributes of all results as one table: aligned on a terminal, and else CSV.

    With several results, a first column names the source of each row.
    """
    spools = [(entry, spool) for entry, spool in results if spool is not None]
    if not spools:
        return
    added = spools[0][1].added
    names_by_spool = [
        _number_repeats([field.name for field in spool.fields]) for _, spool in spools
    ]
    attributes = (name for each in names_by_spool for name in each if name not in added)
    names = [*dict.fromkeys(attributes), *added]
    show_source = len(results) > 1
    source_name = _number_repeats([*names, "source"])[-1]
    header = [source_name, *names] if show_source else names

    def batches(number: int) -> Iterator[list[pa.Array]]:
        entry, spool = spools[number]
        for batch in spool.batches():
            columns = dict(zip(names_by_spool[number], attributes_with_wkt(batch)))
            source = [pa.repeat(printable(title_of(entry)), len(batch))] if show_source else []
            yield source + [columns.get(name, pa.nulls(len(batch))) for name in names]

    every_batch = chain.from_iterable(map(batches, range(len(spools))))
    notices = wkt_notices(field for _, spool in spools for field in spool.fields)
    with warnings.catch_warnings(record=True) as caught:
        if sys.stdout.isatty():
            sections = [
                Section(units_of(header, added, entry.units, spool.crs), partial(batches, number))
                for number, (entry, spool) in enumerate(spools)
            ]
            print_aligned(header, sections, _labels(header, added, next(every_batch, [])))
        else:
            notices += _print_csv(header, every_batch, raw_text)
    if not quiet:
        for notice in dict.fromkeys([*notices, *(str(each.message) for each in caught)]):
            print_to_stderr(printable(notice))


def _print_csv(header: list[str], batches: Iterator[list[pa.Array]], raw_text: bool) -> list[str]:
    lines = CsvLines(raw_text)
    sys.stdout.buffer.write(lines.header(header))
    for columns in batches:
        sys.stdout.buffer.write(lines.rows(columns))
    sys.stdout.flush()
    return lines.notices


def _labels(header: list[str], added: list[str], sample: list[pa.Array]) -> list[int]:
    """The positions of the columns that tell what a row is about, judging by the first rows."""
    own = [k for k, name in enumerate(header) if name not in added or name == LEVEL]
    if GROUP_SIZE in added or LEVEL in header or "area_mean" in added:
        return own  # the keys come first
    texts = [k for k in own if sample and sample[k].type in (pa.string(), pa.large_string())]
    return sorted(texts, key=lambda k: -len(sample[k].unique()))[:1]


def _number_repeats(names: list[str]) -> list[str]:
    """Number each exact repeat of a name. A printed table sets no other rule for names."""
    result: list[str] = []
    for name in names:
        if name in result:
            name = numbered(name, {other.lower() for other in (*names, *result)})
        result.append(name)
    return result


def units_of(header: list[str], added: list[str], units: str | None, crs: CRS | None) -> list[str]:
    """Each column's unit, known only for those that were `added`. Lengths are in `units`."""
    lengths, coordinates = units or "units", _coordinate_unit(crs)
    columns = [_COLUMNS.get(name) if name in added else None for name in header]
    names = [each.unit_name(lengths, coordinates) if each else "" for each in columns]
    return [_encodable(f"({name})") if name else "" for name in names]


def _coordinate_unit(crs: CRS | None) -> str:
    """The CRS's code, without which a coordinate means little, or failing that its unit."""
    code = crs and crs.to_authority(min_confidence=100)
    return ":".join(code) if code else f"{crs_info_of(crs).unit_name}s"


def _encodable(text: str) -> str:
    return text if "²".encode(sys.stdout.encoding, "ignore") else text.replace("²", "2")
