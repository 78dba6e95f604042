"""The error for something that was come across, and holds nothing to work on."""

from __future__ import annotations

from ...core.errors import HullError


class PassedOver(HullError):
    """A file or layer that is skipped, with this message as its notice.

    It is a failure only if it is the whole of a file that the user named.
    """
