"""A parsed condition, and which rows of a batch meet it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.columns.spelling import Spelling, Trait
from ...core.data.arrays import Array, cached_property
from ...core.errors import HullError
from .values import TEXT, Value, as_truths

_KEYWORDS = (
    *("AND", "OR", "NOT", "IS", "IN", "BETWEEN", "LIKE", "ILIKE", "ESCAPE", "AS", "FROM", "FOR"),
    *("NULL", "ISNULL", "NOTNULL", "TRUE", "FALSE", "SELECT", "CASE", "WHEN", "THEN", "ELSE"),
)


def positions_named(wanted: str, names: Sequence[str]) -> list[int]:
    """Where that exact name is, or failing that, where it is in another letter case."""
    return [k for k, name in enumerate(names) if name == wanted] or [
        k for k, name in enumerate(names) if name.casefold() == wanted.casefold()
    ]


@dataclass
class Condition:
    text: str

    def __reduce__(self) -> tuple[Any, ...]:
        return Condition, (self.text,)  # parsed again in a worker

    @cached_property
    def _tree(self) -> Any:
        from sqlglot import Dialect, errors, exp

        from .evaluate import DIALECT

        dialect = Dialect.get_or_raise(DIALECT)
        try:
            tokens = _with_names_as_fields(dialect.tokenize(self.text))
            trees = dialect.parser().parse_into(exp.Condition, tokens, self.text)
        except (errors.SqlglotError, RecursionError):
            trees = []
        if len(trees) != 1 or trees[0] is None:
            raise HullError(
                f"--where {self.text!r} is not an SQL condition. Put text in single quotes, and in "
                "double ones a field's name that has a space or a hyphen, or is a word of SQL: "
                """"animal id" = 'Rudi' AND hdop < 5."""
            )
        return trees[0]

    @cached_property
    def field_names(self) -> list[str]:
        """As the condition spells them."""
        from sqlglot import exp

        from .evaluate import field_name

        return list(dict.fromkeys(map(field_name, self._tree.find_all(exp.Column))))

    def require_valid(self) -> None:
        """Refuse what no layer could make right, by trying it on a row of nulls."""
        names, ordered = self.field_names, Spelling(some=Trait.DAY_FIRST)  # as a layer may be
        nulls = {name: Value(pa.nulls(1), name, False, lambda *_: ordered) for name in names}
        # On a copy, since a constant remembers how it was read.
        Condition(self.text).met_by(nulls, 1)

    def positions_in(self, names: Sequence[str]) -> dict[str, int]:
        """Where the condition's fields are. Letter case counts only if it tells two apart."""
        positions = {}
        for wanted in self.field_names:
            found = positions_named(wanted, names)
            if len(found) != 1:
                raise HullError(
                    f"--where names {wanted!r}, and there is no single such field. The fields are: "
                    f"{', '.join(names) or 'none'}. If it is text, put it in single quotes; a name "
                    "with a hyphen goes in double ones."
                )
            positions[wanted] = found[0]
        return positions

    def met_by(self, fields: Mapping[str, Value], rows: int) -> Array:
        """Which rows it is true for, given the value of each of its `field_names`."""
        from .evaluate import evaluate

        try:
            value = evaluate(self._tree, fields.__getitem__)
            if value.kind == TEXT and value.constant:
                raise HullError(f"--where is only the text {value.label}. Leave out those quotes.")
            met = as_truths(value).array.fill_null(False).to_numpy(zero_copy_only=False)
        except (pa.ArrowException, RecursionError) as error:
            raise HullError(f"--where cannot be worked out: {error}. Simplify it.") from None
        return np.array(np.broadcast_to(met, rows))


def _with_names_as_fields(tokens: list[Any]) -> list[Any]:
    """The parser knows hundreds of keywords, and would take `range < 5` for the start of a type.

    Here a word is a field unless a condition needs it, or it is used as a function or a type.
    """
    from sqlglot import TokenType

    ends_function_or_type = (TokenType.L_PAREN, TokenType.STRING)
    in_cast = False
    for token, following in zip(tokens, [*tokens[1:], None]):
        is_word = token.token_type is not TokenType.STRING and token.text.isidentifier()
        is_used = in_cast or (following and following.token_type in ends_function_or_type)
        if is_word and not is_used and token.text.upper() not in _KEYWORDS:
            token.token_type = TokenType.IDENTIFIER
        elif is_word and token.text.upper() == "SUBSTR":  # which older parsers do not know
            token.text = "SUBSTRING"
        in_cast = token.token_type in (TokenType.ALIAS, TokenType.DCOLON) or (in_cast and is_word)
    return tokens
