"""Streams the features of a GeoJSON file, be it one collection or a sequence of texts."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

_CHUNK_CHARACTERS = 2**20
_LONGEST_TOKEN = 64  # that could be cut in two by the end of a chunk, strings apart
# RFC 8142 puts a record separator before each text.
_BLANK = re.compile(r"[ \t\r\n\x1e]*")
# Converting coordinates would take half the time, so fractions stay the bytes that spell them.
_DECODER = json.JSONDecoder(strict=False, parse_float=str.encode)
_GEOMETRIES = ("Point", "LineString", "Polygon", "GeometryCollection")

Feature = dict[str, Any]


class FeatureStream:
    """A file's features. Iterating raises ValueError or RecursionError if the file is not JSON.

    A number with a fraction is left as bytes. The attributes are complete once iteration has ended.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.members: dict[str, Any] = {}  # of the first text, other than its features
        self.features_at: int | None = None  # how many characters precede its list of features
        self.texts = 0

    def __iter__(self) -> Iterator[Feature]:
        self.members, self.features_at, self.texts = {}, None, 0
        with self.path.open(encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
            tokens = _Tokens(file)
            if tokens.peek() == "{":
                self.texts += 1
                yield from self._first_text(tokens)
            while tokens.peek():
                self.texts += 1
                yield from _features_of(tokens.value())

    def _first_text(self, tokens: _Tokens) -> Iterator[Feature]:
        """The first text may be a collection of any size, so it is read a member at a time."""
        for _ in tokens.items("{", "}"):
            key = str(tokens.value())
            tokens.expect(":")
            if key == "features" and tokens.peek() == "[":
                self.features_at = tokens.position
                values = (tokens.value() for _ in tokens.items("[", "]"))
                yield from filter(_is_feature, values)
            else:
                self.members[key] = tokens.value()
        if self.features_at is None:
            yield from _features_of(self.members)


def as_json(value: Any) -> str:
    """The text of a feature, or of any part of one."""
    return json.dumps(value, ensure_ascii=False, default=float)


def _is_feature(value: Any) -> bool:
    return isinstance(value, dict) and value.get("type") == "Feature"


def _features_of(text: Any) -> list[Feature]:
    if not isinstance(text, dict):
        return []
    if isinstance(text.get("features"), list):
        return list(filter(_is_feature, text["features"]))
    if str(text.get("type")).removeprefix("Multi") in _GEOMETRIES:
        return [{"type": "Feature", "properties": {}, "geometry": text}]
    return [text] if _is_feature(text) else []


class _Tokens:
    """Steps through the outer levels of JSON, and leaves whole values to the `json` module."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._text = ""
        self._at = self._dropped = 0

    @property
    def position(self) -> int:
        return self._dropped + self._at

    def peek(self) -> str:
        """The next character that is not blank, or "" at the end."""
        while True:
            self._at = _BLANK.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def expect(self, mark: str) -> None:
        if self.peek() != mark:
            raise ValueError(f"{mark!r} is missing at character {self.position + 1:,}")
        self._at += 1

    def items(self, opening: str, closing: str) -> Iterator[None]:
        """Stops before each item of a list or an object, which the caller must then take."""
        self.expect(opening)
        while self.peek() != closing:
            yield
            if self.peek() != closing:
                self.expect(",")
        self._at += 1

    def value(self) -> Any:
        self.peek()
        while True:
            safe_end = len(self._text) - _LONGEST_TOKEN
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > safe_end or error.msg.startswith("Unterminated string")
                if not (may_be_cut and self._read_more()):
                    at = self._dropped + error.pos + 1
                    cause = error.msg.removesuffix(" at")
                    raise ValueError(f"{cause} at character {at:,}") from None
            else:
                if end <= safe_end or not self._read_more():
                    self._at = end
                    return value

    def _read_more(self) -> bool:
        # Growing by a factor keeps the time for a huge value linear, though it is parsed anew.
        more = self._file.read(max(_CHUNK_CHARACTERS, 3 * (len(self._text) - self._at)))
        if more:
            self._dropped += self._at
            self._text, self._at = self._text[self._at :] + more, 0
        return bool(more)
