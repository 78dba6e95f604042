"""Limits far above real data, past which a file is refused quickly."""

from __future__ import annotations

from collections.abc import Sequence
from zipfile import ZipInfo

from ...core.errors import HullError

# The longest cell or line of a table. A longer one most likely has a quote that is never closed.
CELL_BYTES = 64 * 2**20
ARCHIVE_MEMBERS = 100_000
ARCHIVE_BYTES = 200 * 2**30
# Any archive may expand to this size. Beyond that, it may expand only by the factor below, which
# stops a zip bomb: Deflate's own limit is about 1,000.
ARCHIVE_ALWAYS_ALLOWED_BYTES = 256 * 2**20
ARCHIVE_EXPANSION = 300


def allowed_bytes(packed_bytes: int) -> int:
    """The most that a file of this size may expand to."""
    return min(max(ARCHIVE_ALWAYS_ALLOWED_BYTES, ARCHIVE_EXPANSION * packed_bytes), ARCHIVE_BYTES)


def require_modest_archive(members: Sequence[ZipInfo], packed_bytes: int) -> None:
    """Refuse an archive that would unpack to too much.

    The sizes that members declare can be trusted, since `zipfile` never unpacks more than that.
    """
    size = sum(member.file_size for member in members)
    allowed = allowed_bytes(packed_bytes)
    if size > allowed or len(members) > ARCHIVE_MEMBERS:
        raise HullError(
            f"The archive would expand to {size / 2**20:,.0f} MB in {len(members):,} files, past "
            f"the limit of {allowed / 2**20:,.0f} MB or {ARCHIVE_MEMBERS:,} files. "
            "If you trust it, unpack it yourself and give the folder."
        )
