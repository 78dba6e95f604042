"""Finds the few vertices that matter in each window of `running`, in near-linear time.

The rows are first sorted by group and order. A *place* is a row's number in that sequence, and
window k is the places `starts[k]` to k inclusive, where `starts` never decreases.
"""
