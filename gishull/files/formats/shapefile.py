"""The bytes of a shapefile's headers, as far as both reading and writing need them."""

from __future__ import annotations

import struct
from pathlib import Path

from ...core.errors import HullError

# The .shp and the .shx have the same header. After it, the .shx has one record for each shape.
SHP_HEADER_BYTES = 100
SHX_RECORD_BYTES = 8
_SHP_LENGTH_AT = 24  # the length of the file, counted in 16-bit words

# The .dbf is a dBase table: a fixed header, a descriptor for each field, and then the records.
DBF_HEADER_BYTES = 32
DBF_LANGUAGE_DRIVER_AT = 29
_DBF_SIZES_AT = 4
DESCRIPTOR_BYTES = 32
DESCRIPTOR_NAME_BYTES = 11
DESCRIPTOR_TYPE_AT = 11
DESCRIPTOR_DECIMALS_AT = 17


def dbf_sizes(header: bytes) -> tuple[int, int, int]:
    """The number of records, the offset of the first one, and the length of each."""
    return struct.unpack_from("<IHH", header, _DBF_SIZES_AT)


def require_complete(parts: dict[str, Path]) -> None:
    """Check that the files, given by extension, are as long as their headers say, and agree.

    GDAL does not check: it reads what is cut off as missing shapes or rows, and goes on.
    """
    records = {}
    for suffix in parts.keys() & {"shp", "shx", "dbf"}:
        with parts[suffix].open("rb") as file:
            # These bytes hold the sizes in all three files. If they are cut off themselves, the
            # padding reads as a huge size, which fails the check below.
            header = file.read(DBF_HEADER_BYTES).ljust(DBF_HEADER_BYTES, b"\xff")
        if suffix == "dbf":
            records["dbf"], records_start, record_bytes = dbf_sizes(header)
            declared_bytes = records_start + records["dbf"] * record_bytes
        else:
            declared_bytes = 2 * struct.unpack_from(">I", header, _SHP_LENGTH_AT)[0]
            if suffix == "shx":
                records["shx"] = (declared_bytes - SHP_HEADER_BYTES) // SHX_RECORD_BYTES
        if parts[suffix].stat().st_size < declared_bytes:
            raise HullError(f"Its .{suffix} file is cut short or damaged. Copy or export it again.")
    if len(set(records.values())) > 1:
        raise HullError(
            f"It has {records['shx']:,} shapes but {records['dbf']:,} rows of attributes. "
            "Its files do not belong together: copy or export it again."
        )
