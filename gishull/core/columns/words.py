"""The words that stand for no value, for true and false, and for months and weekdays."""

from __future__ import annotations

# What R, pandas, databases and spreadsheets write for a missing number or date. Any other letter
# case counts too.
NULL_WORDS = ("NA", "N/A", "#N/A", "NaN", "NaT", "NULL", "None", r"\N")
# With what pandas makes of a column that has blanks, and what Excel saves in other languages.
TRUE_WORDS = (
    *("true", "t", "yes", "y", "1", "1.0"),
    *("wahr", "vrai", "verdadero", "vero", "verdadeiro", "waar"),
)
FALSE_WORDS = ("false", "f", "no", "n", "0", "0.0", "falsch", "faux", "falso", "onwaar")
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

MISSING = frozenset(["", *map(str.lower, NULL_WORDS)])  # as `tidied` spells them


def tidied(value: object) -> str:
    """In lower case, with single spaces. Python's dates and times spell themselves."""
    return " ".join(str(value).lower().split())


def truth_of(text: str) -> bool | None:
    return True if text in TRUE_WORDS else False if text in FALSE_WORDS else None


def number_of_name(text: str, names: tuple[str, ...]) -> int | None:
    """From 1, for one of the names or three or more of its first letters."""
    start = text.rstrip(".")
    found = (k for k, name in enumerate(names, 1) if name.startswith(start))
    return next(found, None) if len(start) >= 3 else None
