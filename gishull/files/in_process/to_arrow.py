"""`gishull.to_arrow`: the command's result as an Arrow table."""

from __future__ import annotations

import pyarrow as pa

from ...core.diagnostics import warn, warn_if_slow
from ...core.threads import threads_for
from ..batch.process import OperationName, ProcessOptions, ResultOptions, Unpack
from ..layers.layer import Layer
from ..pipeline.run import Pipeline
from .source import Sources, settings_for, with_layer

_ABOUT_OUTPUTS = ProcessOptions.__annotations__.keys() - ResultOptions.__annotations__.keys()


def to_arrow(
    source: Sources, operation: OperationName = "hull", **options: Unpack[ResultOptions]
) -> pa.Table:
    """Run an operation on a file or a table, and return the result as an Arrow table.

    The source is streamed, and its geometry stays WKB. That makes this the fast way from Polars or
    DuckDB and back. Whatever is assumed or passed over gets a `HullWarning`.

    Parameters
    ----------
    source : path, DataFrame, Arrow stream, or a list of them
        As for `read`. A list is merged.
    operation : str, default "hull"
        As for `process`.
    **options
        The options of `process` that are not about outputs: from ``by`` to ``wkt`` in its list.

    Returns
    -------
    pyarrow.Table
        The columns that the command would write. The last is ``geometry``, as GeoArrow WKB with
        the source's CRS, unless the operation gives only numbers.

    Raises
    ------
    HullError
        If the call is wrong, or the source cannot be read or measured.

    See Also
    --------
    read : The source itself, as a GeoDataFrame.
    process : The same operations, from files to files.

    Examples
    --------
    >>> import pyarrow as pa, gishull
    >>> fixes = pa.table({"animal": ["deer"] * 3, "x": [0, 300, 0], "y": [0, 0, 400]})
    >>> ranges = gishull.to_arrow(fixes, by="animal", crs="EPSG:32633", plane="native")
    >>> ranges.select(["animal", "hull_area", "diam_len"]).to_pylist()
    [{'animal': 'deer', 'hull_area': 60000.0, 'diam_len': 500.0}]
    """
    settings = settings_for(source, operation, dict(options), _ABOUT_OUTPUTS)

    def run(layer: Layer) -> pa.Table:
        job = settings.job(layer)
        pipeline = Pipeline(
            layer, job, settings.by, settings.keep, None, threads_for(1), settings.with_geometry
        )
        table = pipeline.table()
        warn_if_slow(pipeline.rows_in)
        for notice in job.warnings(pipeline.diagnostics):
            warn(notice)
        return table

    return with_layer(source, settings, run)
