"""Works out a parsed condition on one batch. What is not listed here is refused."""

from __future__ import annotations

import re
from functools import partial, reduce
from typing import Any, Callable

import pyarrow as pa
import pyarrow.compute as pc
from sqlglot import exp

from ...core.errors import HullError
from ..arrow.types import INT64_LIMIT
from .comparing import alike, equatable, orderable
from .values import NULL, Value, as_moments, as_numbers, as_text, as_truths, no_spelling

DIALECT = "sqlite"
Fields = Callable[[str], Value]
Evaluate = Callable[[Any], Value]  # gives the value of a part of the condition

_COMPARISONS = {
    exp.EQ: pc.equal,
    exp.NEQ: pc.not_equal,
    exp.LT: pc.less,
    exp.LTE: pc.less_equal,
    exp.GT: pc.greater,
    exp.GTE: pc.greater_equal,
}
_ARITHMETIC = {exp.Add: pc.add_checked, exp.Sub: pc.subtract_checked, exp.Mul: pc.multiply_checked}
_OF_TEXT = {
    exp.Lower: pc.utf8_lower,
    exp.Upper: pc.utf8_upper,
    exp.Length: pc.utf8_length,
    exp.Trim: pc.utf8_trim_whitespace,
}
_WILDCARDS = {"%": ".*", "_": "."}
_OF_NUMBER = {exp.Neg: pc.negate_checked, exp.Abs: pc.abs_checked}


def evaluate(node: Any, fields: Fields) -> Value:
    """`fields` gives the value of the field with a name."""
    if isinstance(node, exp.Column):
        return fields(field_name(node))
    rule = _RULES.get(type(node))
    if rule is None or any(node.args.get(name) for name in ("query", "field", "symmetric")):
        raise _unknown(node)
    value = rule(node, partial(evaluate, fields=fields))
    return _apply(node, pc.invert, value) if node.args.get("negate") else value


def _unknown(node: Any) -> HullError:
    return HullError(
        f"--where cannot work out {node.sql(DIALECT)}. It takes comparisons, AND, OR, NOT, IN, "
        "BETWEEN, LIKE, ILIKE, IS NULL, arithmetic, ||, CAST, ABS, COALESCE, CONCAT, LENGTH, "
        "LOWER, SUBSTR, TRIM and UPPER."
    )


def _apply(node: Any, function: Callable[..., Any], *values: Value) -> Value:
    constant = all(value.constant for value in values)
    operands = [value.array if constant else value.operand for value in values]
    source = next((value for value in values if not value.constant), values[0])
    return Value(function(*operands), _label(node), constant, source.spelling)


def _label(node: Any) -> str:
    """Spelling a long chain of conditions for each of its links would take quadratic time."""
    return "a condition" if isinstance(node, exp.Connector) else str(node.sql(DIALECT))


def field_name(column: Any) -> str:
    """SQL takes a dot for the end of a table's name, but here there is only one table."""
    return ".".join(part.name for part in column.parts)


def _constant(node: Any, of: Evaluate) -> Value:
    item: Any = None if isinstance(node, exp.Null) else node.this
    if isinstance(node, exp.Literal) and not node.is_string:
        try:
            item = int(item) if item.isdigit() and int(item) < INT64_LIMIT else float(item)
        except ValueError:
            raise HullError(
                f"In --where, {item} is no number. Put text in single quotes."
            ) from None
    return Value(pa.array([item]), _label(node), constant=True, memory=node.meta)


def _connected(node: Any, of: Evaluate) -> Value:
    join = pc.and_kleene if isinstance(node, exp.And) else pc.or_kleene
    return reduce(partial(_apply, node, join), (as_truths(of(each)) for each in node.flatten()))


def _compared(node: Any, how: Any, a: Value, b: Value) -> Value:
    pair = equatable(a, b) if how in (pc.equal, pc.not_equal) else orderable(a, b)
    return _apply(node, how, *pair)


def _comparison(node: Any, of: Evaluate) -> Value:
    if exp.Null in (type(node.left), type(node.right)):
        raise HullError(f"{_label(node)} is never true. In --where, use IS NULL or IS NOT NULL.")
    return _compared(node, _COMPARISONS[type(node)], of(node.left), of(node.right))


def _between(node: Any, of: Evaluate) -> Value:
    value = of(node.this)
    above = _compared(node, pc.greater_equal, value, of(node.args["low"]))
    below = _compared(node, pc.less_equal, value, of(node.args["high"]))
    return _apply(node, pc.and_kleene, above, below)


def _in(node: Any, of: Evaluate) -> Value:
    if not node.expressions:
        raise _unknown(node)
    value, options = of(node.this), list(map(of, node.expressions))
    types = {each.array.type for each in options}
    if len(types) == 1 and all(each.constant and each.kind != NULL for each in options):
        # One look-up for each row, however long the list.
        listed = options[0].holding(pa.concat_arrays([each.array for each in options]))
        value, listed = equatable(value, listed)
        found = pc.is_in(value.array, listed.array)
        return value.holding(pc.if_else(value.array.is_null(), None, found))
    matches = (
        _compared(each, pc.equal, value, option) for each, option in zip(node.expressions, options)
    )
    return reduce(partial(_apply, node.this, pc.or_kleene), matches)


def _is(node: Any, of: Evaluate) -> Value:
    value = of(node.this)
    if isinstance(node.expression, exp.Null):
        return _apply(node, pc.is_null, value.with_nulls())
    if not isinstance(node.expression, exp.Boolean):
        raise _unknown(node)
    same = _apply(node, pc.equal, as_truths(value), of(node.expression))
    return same.holding(same.array.fill_null(False))


def _like(node: Any, of: Evaluate) -> Value:
    like, escape = (node.this, node.expression.name) if isinstance(node, exp.Escape) else (node, "")
    if not (isinstance(like, (exp.Like, exp.ILike)) and like.expression.is_string):
        raise _unknown(node)
    # Arrow's own LIKE has no other escape than the backslash, and mistakes some uses of that.
    tokens = re.findall(rf"(?s)({re.escape(escape) or '(?!)'})?(.)", like.expression.name)
    pattern = "".join(
        (not escaped and _WILDCARDS.get(character)) or rf"\x{{{ord(character):x}}}"
        for escaped, character in tokens
    )
    options = {"pattern": f"(?s)^{pattern}$", "ignore_case": isinstance(like, exp.ILike)}
    match = partial(pc.match_substring_regex, **options)
    value = _apply(node, match, as_text(of(like.this)))
    return _apply(node, pc.invert, value) if like is not node and like.args.get("negate") else value


def _arithmetic(node: Any, of: Evaluate) -> Value:
    a, b = alike(as_numbers(of(node.left)), as_numbers(of(node.right)))
    if type(node) in _ARITHMETIC:
        return _apply(node, _ARITHMETIC[type(node)], a, b)
    b = b.holding(pc.if_else(pc.equal(b.array, 0), None, b.array))  # dividing by zero gives null
    quotient = _apply(node, pc.divide, a, b)
    if isinstance(node, exp.Div):
        return quotient
    if pa.types.is_floating(quotient.array.type):
        quotient = _apply(node, pc.trunc, quotient)
    return _apply(node, pc.subtract, a, _apply(node, pc.multiply, quotient, b))


def _of_one(node: Any, of: Evaluate) -> Value:
    if node.args.get("expression") or node.args.get("position"):  # as in TRIM(x, '0')
        raise _unknown(node)
    value = of(node.this)
    if type(node) in _OF_TEXT:
        return _apply(node, _OF_TEXT[type(node)], as_text(value))
    return _apply(node, _OF_NUMBER[type(node)], as_numbers(value))


def _joined(node: Any, of: Evaluate) -> Value:
    parts = node.expressions or [node.left, node.right]
    texts = [as_text(of(part)) for part in parts]
    return _apply(node, lambda *each: pc.binary_join_element_wise(*each, ""), *texts)


def _coalesce(node: Any, of: Evaluate) -> Value:
    values = (of(each).with_nulls() for each in (node.this, *node.expressions))
    return reduce(lambda a, b: _apply(node, pc.coalesce, *alike(a, b)), values)


def _substring(node: Any, of: Evaluate) -> Value:
    """SQL counts from 1, and from the end if the start is negative."""
    numbers = [of(each) for each in map(node.args.get, ("start", "length")) if each is not None]
    if not all(each.constant and pa.types.is_integer(each.array.type) for each in numbers):
        raise _unknown(node)
    start, *length = (each.array[0].as_py() for each in numbers)
    text = as_text(of(node.this))
    rest = _apply(node, partial(pc.utf8_slice_codeunits, start=start - (start > 0)), text)
    cut = partial(pc.utf8_slice_codeunits, start=0, stop=max(*length, 0)) if length else None
    return _apply(node, cut, rest) if cut else rest


def _cast(node: Any, of: Evaluate) -> Value:
    value, types = of(node.this), exp.DataType
    if node.to.is_type(*types.TEXT_TYPES):
        return as_text(value)
    if node.to.is_type(*types.REAL_TYPES):
        return value.holding(as_numbers(value).array.cast(pa.float64(), safe=False))
    if node.to.is_type(*types.INTEGER_TYPES):
        return value.holding(as_numbers(value).array.cast(pa.int64(), safe=False))
    if node.to.is_type("boolean"):
        return as_truths(value)
    if node.to.is_type("date"):
        days = _apply(node, partial(pc.floor_temporal, unit="day"), as_moments(value))
        return days._replace(spelling=no_spelling)  # whatever times the field has, these have none
    if node.to.is_type("timestamp", "datetime"):
        return as_moments(value)
    raise _unknown(node)


_RULES: dict[type, Callable[[Any, Evaluate], Value]] = {
    exp.Paren: lambda node, of: of(node.this),
    exp.Not: lambda node, of: _apply(node, pc.invert, as_truths(of(node.this))),
    exp.Between: _between,
    exp.In: _in,
    exp.Is: _is,
    exp.Coalesce: _coalesce,
    exp.Substring: _substring,
    exp.Cast: _cast,
    **dict.fromkeys([exp.Literal, exp.Boolean, exp.Null], _constant),
    **dict.fromkeys([exp.And, exp.Or], _connected),
    **dict.fromkeys(_COMPARISONS, _comparison),
    **dict.fromkeys([exp.Like, exp.ILike, exp.Escape], _like),
    **dict.fromkeys([*_ARITHMETIC, exp.Div, exp.Mod], _arithmetic),
    **dict.fromkeys([*_OF_TEXT, *_OF_NUMBER], _of_one),
    **dict.fromkeys([exp.DPipe, exp.Concat], _joined),
}
