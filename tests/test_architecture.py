import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest
from support.paths import ROOT

LAYERS = ["kernel", "core", "points", "frames", "files", "cli"]
MAY_IMPORT = {layer: LAYERS[: k + 1] for k, layer in enumerate(LAYERS)}
MAY_IMPORT["dask"] = [*MAY_IMPORT["frames"], "dask"]
# Among folders side by side, each imports only from those listed before it.
FOLDERS = {
    "kernel": (
        "predicates steps algorithms tuned calipers polygons dynamic ellipsoid lonlat chords "
        "bindings"
    ),
    "core": "data columns vectorised planar globe maps drawing hulls edges regions jobs running",
    "files": "disk formats arrow where layers tables readers writers inputs pipeline outputs batch "
    "in_process",
}
OUTSIDE = {"kernel": set(), "core": {"numpy", "pyproj.Geod", "numpy.typing.NDArray"}}
PEERS = {
    "convex_hull",
    "concave_hull",
    "oriented_envelope",
    "minimum_rotated_rectangle",
    "minimum_bounding_circle",
    "minimum_bounding_radius",
    "minimum_width",
    "ConvexHull",
    "convexHull",
    "orientedMinimumBoundingBox",
    "minimalEnclosingCircle",
    "minimumWidth",
}
SOURCES = sorted((ROOT / "gishull").rglob("*.py"))
PLUGIN = sorted((ROOT / "qgis_plugin/gishull_qgis").rglob("*.py"))


def imports(path):
    """Full dotted names, each with whether it was imported relatively."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            for alias in node.names:
                yield ".".join(filter(None, [*base, node.module, alias.name])), node.level > 0


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    paths = [path for path in SOURCES if path.relative_to(ROOT).parts[1] == layer]
    assert paths
    for path in paths:
        for name, relative in imports(path):
            top, *rest = name.split(".")
            if top == "gishull":
                assert relative, (path, name)
                assert rest[0] in MAY_IMPORT[layer], (path, name)
            elif layer in OUTSIDE and top not in sys.stdlib_module_names:
                assert name in OUTSIDE[layer], (path, name)


def imports_among_children(folder):
    """For each module or folder directly in this one, the others there that it imports from."""
    prefix = folder.relative_to(ROOT).parts
    children = {path.stem for path in folder.iterdir()}
    graph = defaultdict(set)
    for path in folder.rglob("*.py"):
        child = path.relative_to(folder).with_suffix("").parts[0]
        for name, _ in imports(path):
            parts = tuple(name.split("."))
            if parts[: len(prefix)] == prefix and parts[len(prefix)] in children - {child}:
                graph[child].add(parts[len(prefix)])
    return graph


@pytest.mark.parametrize("layer", FOLDERS)
def test_the_folders_of_a_layer_import_in_their_order(layer):
    folder, order = ROOT / "gishull" / layer, FOLDERS[layer].split()
    assert sorted(order) == sorted(path.parent.name for path in folder.glob("*/__init__.py"))
    graph = imports_among_children(folder)
    assert graph[order[-1]]
    for k, name in enumerate(order):
        assert not graph[name] & set(order[k:]), name


@pytest.mark.parametrize(
    "folder",
    [path.parent for path in SOURCES if path.name == "__init__.py"],
    ids=lambda folder: folder.relative_to(ROOT).as_posix(),
)
def test_no_folder_has_a_cycle_of_imports(folder):
    graph = imports_among_children(folder)
    assert set(TopologicalSorter(graph).static_order()) >= set(graph)  # or it raises CycleError


def test_the_plugin_needs_only_what_qgis_ships():
    assert PLUGIN
    for path in PLUGIN:
        foreign = {name.split(".")[0] for name, relative in imports(path) if not relative}
        assert foreign <= {"qgis", "numpy", *sys.stdlib_module_names}, path


def test_no_peer_is_called():
    for path in [*SOURCES, *PLUGIN]:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        foreign = [name for name, relative in imports(path) if not relative]
        assert not PEERS & (used | {name.split(".")[-1] for name in foreign}), path
        assert not any(name.startswith("scipy") for name in foreign), path


def test_the_package_runs_with_neither_cython_nor_a_binary():
    script = (
        "import sys; sys.modules['cython'] = sys.modules['gishull.kernel._native'] = None;"
        "import gishull; print(gishull.COMPILED, gishull.diameter([(0, 0), (3, 4)]).length)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False 5.0\n"
