"""What is measured from a polygon itself, and not from its hull.

A *region* is the valid polygon or multi-polygon that a row stands for, or the union of a group's.
"""
