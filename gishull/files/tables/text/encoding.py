"""Which encoding a file has, and its bytes as UTF-8."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ....core.errors import HullError

_SNIFFED_BYTES = 4096
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
_STRAY_CONTROL_CHARACTERS = 2  # text may have this many in the sniffed bytes; binary data has more
# Text with no byte-order mark is taken for UTF-16 if this share of its bytes are zeros on one side
# of a pair, and they outnumber those on the other side by this factor.
_UTF16_ZERO_SHARE = 1 / 16
_UTF16_ZERO_IMBALANCE = 4
# The UTF-8 of Latin letters and of punctuation. In Windows-1252 these bytes would be nonsense.
_SURELY_UTF8 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as the error handler "surrogateescape" leaves one
_MARK_AS_STRAY = "gishull-stray"
codecs.register_error(_MARK_AS_STRAY, lambda error: ("\udcff", getattr(error, "end", 0)))


class Decoder:
    """Gives one reading of a file as UTF-8.

    The encoding is the one asked for, or else the evident one. With neither it is UTF-8, and what
    is not valid as that is Windows-1252: a file that has passed through several hands has both.
    """

    def __init__(self, path: Path, asked: str | None) -> None:
        self._path = path
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
        evident = evident_encoding(head)
        self._encoding = _known_encoding(asked, evident) if asked else evident
        text = head.decode(self._encoding or "latin-1", "replace")
        if len(_CONTROL_CHARACTER.findall(text)) > _STRAY_CONTROL_CHARACTERS:
            raise not_text("The file")
        self._has_utf8 = evident == "utf-8"
        if self._has_utf8 and not asked:
            self._encoding = None
        self._stray_bytes = self._first_stray_row = 0

    def pieces(self, size: int) -> Iterator[bytes]:
        """The file in pieces that may end anywhere, and that `mended` has yet to check."""
        with self._path.open("rb") as file:
            raw = iter(lambda: file.read(size), b"")
            if self._encoding in (None, "utf-8"):
                yield from raw
            else:
                for text in codecs.iterdecode(raw, str(self._encoding), _MARK_AS_STRAY):
                    yield text.encode(errors="surrogatepass")

    def mended(self, lines: bytes, first_row: int) -> bytes:
        """Some whole lines from `pieces`, as valid UTF-8."""
        if lines.isascii():
            return lines
        try:
            lines.decode()
        except UnicodeDecodeError as error:
            self._first_stray_row = self._first_stray_row or _row_at(error, first_row)
        else:
            self._has_utf8 = True
            return lines
        if self._encoding:
            raise _undecodable(self._first_stray_row, self._encoding)
        valid = lines.decode(errors="ignore")
        strays = len(lines) - len(valid.encode())
        self._stray_bytes += strays
        # A few bytes of Windows-1252 may be valid UTF-8 by chance.
        if len(valid) - len(valid.encode("ascii", "ignore")) >= strays or _SURELY_UTF8.search(
            lines
        ):
            self._has_utf8 = True
        if self._has_utf8:
            return _STRAY_BYTE.sub(_as_cp1252, lines.decode(errors="surrogateescape")).encode()
        try:
            return lines.decode("cp1252").encode()
        except UnicodeDecodeError as error:
            raise _undecodable(_row_at(error, first_row), "cp1252") from None

    def notices(self) -> list[str]:
        """Once the whole file has been read."""
        if not self._stray_bytes:
            return []
        if self._has_utf8:
            return [
                f"The text is UTF-8 but for some bytes ({self._stray_bytes:,}), first in row "
                f"{self._first_stray_row}. Those were read as Windows-1252. If letters look wrong, "
                "correct them, or give --encoding."
            ]
        return [
            "The text is not UTF-8, so it was read as Windows-1252. If letters look wrong, "
            "give --encoding, such as --encoding cp1250."
        ]


def not_text(subject: str) -> HullError:
    return HullError(
        f"{subject} holds binary data, not a table of text. Save it as CSV or xlsx; "
        "if it is text, give its encoding with --encoding."
    )


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _row_at(error: UnicodeDecodeError, first_row: int) -> int:
    return first_row + len(error.object[: error.end].splitlines()) - 1


def _undecodable(row: int, encoding: str) -> HullError:
    return HullError(
        f"Row {row} is not {encoding} text. "
        "Give the file's encoding with --encoding, such as cp1250 or shift_jis."
    )


def evident_encoding(head: bytes) -> str | None:
    """The encoding that the first bytes show by a byte-order mark or by their zeros, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Digits and separators have a zero byte in UTF-16, always on the same side.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(_UTF16_ZERO_SHARE * len(head), _UTF16_ZERO_IMBALANCE * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _known_encoding(asked: str, evident: str | None) -> str:
    """Python's name for the encoding that was asked for, with a byte order if it needs one."""
    try:
        "".encode(asked)  # refuses codecs that are not for text, such as base64
        name = codecs.lookup(asked).name
    except (LookupError, ValueError):
        raise HullError(
            f"--encoding {asked!r} is not known. Use a name such as utf-8, cp1252 or shift_jis."
        ) from None
    if name in ("utf-16", "utf-32"):  # Python reads these only with a byte-order mark
        return evident if evident and evident.startswith(name) else f"{name}-le"
    return name
