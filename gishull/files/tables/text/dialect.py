"""How the lines of one file are divided into cells."""

from __future__ import annotations

import re
from typing import NamedTuple


class Dialect(NamedTuple):
    separator: str
    width: int = 0  # the number of columns
    quoted: bool = True  # False if a quote is an ordinary character
    escaped: bool = False  # whether a quote inside a cell follows a backslash, as R writes it

    @property
    def allows_padding(self) -> bool:
        """Whether spaces around a quoted cell mean nothing."""
        return self.separator != " "

    def split_line(self, line: str) -> list[str]:
        """One line on its own. A cell that is not wholly in quotes keeps its quotes."""
        line = line.rstrip("\r\n")
        if not self.quoted:
            return line.split(self.separator)
        separator, padding = re.escape(self.separator), " *" * self.allows_padding
        cell = rf'{padding}"([^"]*(?:""[^"]*)*)"{padding}{separator}|([^{separator}]*).'
        found = re.findall(cell, line + self.separator)
        return [bare or inner.replace('""', '"') for inner, bare in found]
