"""`gishull.process`: the command as a function, with the types of its options and its report."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, TypedDict, cast

from ...frames.types import CrsLike, Degenerate, Edges, Levels, Minimize, Plane, Units
from ...points.types import Algorithm
from ..disk.scratch import scratch_folder
from ..settings import Settings
from .run import Batch, Name

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:

    class Unpack:
        """Lets `typing.get_type_hints` read the signature on Python 3.10."""

        def __class_getitem__(cls, options: type) -> Any:
            return Any


OperationName = Literal[
    "hull",
    "mcp",
    "eoo",
    "overlap",
    "area_curve",
    "diameter",
    "width",
    "rectangle",
    "circle",
    "measure",
    "compactness",
    "chord",
    "vertices",
    "running",
]
Format = Literal[
    "shp", "gpkg", "geojson", "json", "fgb", "parquet", "geoparquet", "kml", "csv", "xlsx"
]


class ResultOptions(TypedDict, total=False):
    """The options that decide a result, for editors and type checkers. `Settings` checks a call."""

    by: str | Sequence[str] | None
    dissolve: bool
    keep: str | Sequence[str] | None
    where: str | None
    merge: bool
    explode: bool
    with_geometry: bool
    plane: Plane
    edges: Edges | None
    algorithm: Algorithm
    percent: Levels
    degenerate: Degenerate
    minimize: Minimize
    across: bool
    units: Units
    order: str | Sequence[str]
    window: int | str | timedelta | None
    steps: int
    repeats: int
    seed: int
    crs: CrsLike | None
    layer: str | None
    encoding: str | None
    x: str | None
    y: str | None
    wkt: str | None


class ProcessOptions(ResultOptions, total=False):
    """With the options that are about outputs."""

    format: Format | None
    overwrite: bool
    skip_existing: bool
    jobs: int | None
    report: Name | None
    plot: Name | None
    no_diameter: bool
    panels: bool
    label: str | None
    background: Name | None
    raw_text: bool
    quiet: bool


class _OptionalEntryKeys(TypedDict, total=False):
    rows_left_out: int
    merged: list[str]


class _OptionalReportKeys(TypedDict, total=False):
    interrupted: bool


class ReportEntry(_OptionalEntryKeys):
    input: str
    layer: str | None
    status: Literal["ok", "skipped", "failed"]
    output: str | None
    rows_in: int | None
    rows_out: int | None
    crs: str | None
    units: str | None
    notices: list[str]
    error: str | None
    seconds: float


class Report(_OptionalReportKeys):
    format_version: int
    gishull_version: str
    operation: OperationName
    inputs: list[ReportEntry]


def process(
    inputs: Name | Iterable[Name],
    output: Name | None,
    operation: OperationName = "hull",
    **options: Unpack[ProcessOptions],
) -> Report:
    r"""Run an operation on files and folders, as the ``gishull`` command does.

    It prints nothing, and returns a report and not the results: for those, use `to_arrow`, or
    `read` and ``gdf.hull``. The files are done in worker processes.

    Parameters
    ----------
    inputs : path, or iterable of paths
        Files, folders, wildcards or zip archives. They are never changed.
    output : path or None
        For one input file, a file whose extension picks the format. Otherwise a folder, which
        mirrors the input's tree. With None, no results are written.
    operation : str, default "hull"
        "hull", "mcp", "eoo", "overlap", "area_curve", "diameter", "width", "rectangle", "circle",
        "measure", "compactness", "chord", "vertices" or "running". Each gives the shapes and
        columns of that method of `HullAccessor`, and takes its options; "hull" is ``compute``.
    **options
        The command's flags, as keywords. They are listed below.

    Other Parameters
    ----------------
    by : str or list of str, optional
        The fields to group rows by, in any letter case. "FIELD:year", ":month", ":week" or ":day"
        groups by that period of a field's dates. By default one result per row, and for "mcp",
        "eoo" and "area_curve" one group.
    dissolve : bool, default False
        One result for each whole layer. Not together with `by`.
    keep : str or list of str, optional
        The fields that a group keeps. "FIELD" is its first value that is not null, and
        "FIELD:FUNCTION" gives ``FIELD_FUNCTION``, with first, last, min, max, sum, mean or count.
    where : str, optional
        Use only the rows that meet this SQL condition, such as ``"animal = 'Rudi' AND hdop < 5"``.
    merge : bool, default False
        Take all the inputs as one layer, in the first one's CRS, with a field ``source`` that
        names each row's input. `output` is then one file.
    explode : bool, default False
        Make each part of a multi-part geometry a row, with its number from 0 in a field ``part``.
    with_geometry : bool, default False
        For "measure", with no groups: write the measures on the input's own geometry.
    plane : {"auto", "native", "local"} or CRS-like, default "auto"
        Where to measure: in the coordinates as they stand ("native"), on the ground ("local") or
        in a projection. "auto" is local for longitude and latitude, Mercator and equirectangular.
    edges : {"straight", "geodesic"}, optional
        Whether an edge of a line or polygon is the straight line on the input's map, or the
        shortest way between its ends. By default "straight", unless a GeoParquet file says that
        its edges are spherical.
    algorithm : str, default "auto"
        "auto", or a name in `gishull.ALGORITHMS`. All give the same result.
    percent : float, default 100
        Use only this percentage of the vertices, those nearest their mean. For "mcp" and
        "overlap" it may be a list. For those and "area_curve" it is 95 by default.
    degenerate : {"keep", "null", "drop", "raise"}, default "keep"
        What becomes of a set with no area. With "raise", its input fails.
    minimize : {"area", "width"}, default "area"
        For "rectangle": what it has least of.
    across : bool, default False
        For "chord": give the line at right angles as the geometry.
    units : {"m", "km", "ft", "mi"}, default "m"
        The unit of lengths, whose square is that of areas.
    order : str or list of str
        For "running", which needs it and takes no `dissolve`: the fields to sort by, each in turn.
        A date and the time after it make one instant. "area_curve" may have it too.
    window : int, str or timedelta, optional
        For "running": only the last so many rows, or those within a span such as "7D".
    steps, repeats, seed : int, default 20, 100 and 0
        For "area_curve": the most sample sizes, the samples of each, and the seed of their draws.
    crs : CRS-like, optional
        The CRS of inputs that have none, such as "EPSG:32633".
    layer : str, optional
        Only this layer or worksheet. By default, each one.
    encoding : str, optional
        The encoding of the text in tables and shapefiles, such as "cp1250".
    x, y : str, optional
        A table's columns of x and y, or longitude and latitude. Give both or neither.
    wkt : str, optional
        A table's column of WKT or WKB geometry, in place of `x` and `y`.
    format : str, optional
        The kind of file in an output folder: "shp", "gpkg", "geojson", "json", "fgb", "parquet",
        "geoparquet", "kml", "csv" or "xlsx". By default the input's own; GeoPackage for tables,
        archives and formats that are only read; CSV for "measure".
    overwrite : bool, default False
        Replace existing outputs; in a GeoPackage, only the layers that are written. An input is
        never replaced.
    skip_existing : bool, default False
        Resume: skip the inputs whose output exists. Not together with `overwrite`.
    jobs : int, optional
        How many files to work on at once. By default one per core, up to 8.
    report : path, optional
        Also write the report to this file, as JSON.
    plot : path, optional
        Draw the one input with its results, to a png, svg, pdf or jpg file. It needs matplotlib.
    no_diameter : bool, default False
        Leave the diameter lines out of `plot`.
    panels : bool, default False
        In `plot`, draw a small map for each group or row, up to 48.
    label : str, optional
        The field that names rows in `plot`.
    background : path, optional
        A layer, such as a coastline, to draw pale beneath `plot`.
    raw_text : bool, default False
        In CSV, put no apostrophe before text that a spreadsheet would run as a formula.
    quiet : bool, default False
        Accepted since the command takes it. It changes nothing here.

    Returns
    -------
    dict
        The report: ``format_version``, ``gishull_version``, ``operation``, and as ``inputs`` a
        list with a dict for each layer of each input. What does not apply is None.

        - ``input``, ``layer``, ``output``: what was read, and where its results went.
        - ``status``: "ok", "skipped" or "failed".
        - ``rows_in``, ``rows_out``: the numbers of rows read and written.
        - ``crs``, ``units``: the layer's CRS, and the unit of its lengths.
        - ``notices``: a list of what was assumed, changed or passed over.
        - ``error``: why it failed.
        - ``seconds``: how long it took.
        - ``rows_left_out``: only with `where`, how many rows it left out, besides ``rows_in``.
        - ``merged``: only with `merge`, the files that the one layer was made of.

        The file of a run that was interrupted has what was finished, and ``interrupted``.

    Raises
    ------
    HullError
        If the call is wrong, as with an option that the operation does not have. An input that
        fails raises nothing and stops no other: check each ``status``.

    See Also
    --------
    HullAccessor : The same operations on a layer in memory.

    Examples
    --------
    >>> import pathlib, tempfile, gishull
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fixes = pathlib.Path(folder, "fixes.csv")
    ...     rows = ["animal,lon,lat", "deer,10.0,50.0", "deer,10.1,50.0", "deer,10.0,50.1"]
    ...     size = fixes.write_text("\n".join(rows))
    ...     report = gishull.process(fixes, fixes.with_name("ranges.gpkg"), by="animal")
    >>> [(each["status"], each["rows_in"], each["rows_out"]) for each in report["inputs"]]
    [('ok', 3, 1)]
    """
    batch = Batch(inputs, output, Settings.of(operation, dict(options)))
    with batch.reporting_if_interrupted(), scratch_folder() as scratch:
        list(batch.run(scratch, lambda *progress: None))
    return cast(Report, batch.report())
