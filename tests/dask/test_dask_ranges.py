"""`eoo`, `overlap` and `area_curve` give on partitions what they give on one machine."""

import pytest
from support.collars import collar_fixes
from support.partitions import check, partitioned

from gishull import HullError


@pytest.mark.parametrize("crs", [4326, 32632])
@pytest.mark.parametrize(
    ("operation", "options"),
    [
        ("eoo", {}),
        ("eoo", {"by": "animal", "aggfunc": {"seen": "max"}}),
        ("overlap", {"by": "animal", "percent": [50, 100], "units": "km"}),
        ("overlap", {"by": ["animal", "sex"], "percent": 100}),
        ("area_curve", {"by": "animal", "percent": 100, "repeats": 9}),
        ("area_curve", {"by": "animal", "order": "seen"}),
        ("area_curve", {"order": "satellites"}),
    ],
)
def test_partitions_change_nothing(crs, operation, options):
    layer = collar_fixes().to_crs(crs)
    check(layer if "by" in options else layer.drop(columns="animal"), operation, **options)


def test_wrong_calls_raise_at_once():
    lazy = partitioned(collar_fixes()).hull
    for method in (lazy.overlap, lazy.plot_area_curve, lambda: lazy.area_curve(steps=0)):
        with pytest.raises(HullError):
            method()
