"""Attribute columns: what their text spells, the order of rows, keys, names and aggregates.

One mechanism reads text. `Texts` finds the `Spelling` of some values, the spellings of a column's
parts add up to the whole column's, and `Texts.read` then reads any part by that.
"""
