"""Respells the integers of GeoJSON that are beyond 64 bits, some of which GDAL cannot parse."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...arrow.types import INT64_LIMIT
from .json_features import Feature


class LongIntegers:
    """Where the features have such integers. As text they keep every digit."""

    def __init__(self, features: Iterable[Feature]) -> None:
        self.found = False
        self.properties: set[str] = set()
        for feature in features:
            if _quoted(feature) != feature:
                self.found = True
                self.properties |= {k for k, v in _properties(feature).items() if _quoted(v) != v}

    def as_text(self, feature: Feature) -> Feature:
        """The short integers of the same properties are text too, so that a field has one type."""
        properties = {
            key: str(value) if key in self.properties and type(value) is int else value
            for key, value in _properties(feature).items()
        }
        return dict(_quoted({**feature, "properties": properties}))

    def notices(self) -> list[str]:
        names = ", ".join(sorted(self.properties))
        return [f"Fields with integers beyond 64 bits were read as text: {names}."] if names else []


def _properties(feature: Feature) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def _quoted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _quoted(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_quoted, value))
    return str(value) if type(value) is int and not -INT64_LIMIT <= value < INT64_LIMIT else value
