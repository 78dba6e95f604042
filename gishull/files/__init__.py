"""Reading and writing files.

An input goes from one of the `readers`, as a `Layer`, through a `Pipeline` into a `Spool`, and from
there to one of the `writers`. `batch` does that for many inputs at once.
"""
