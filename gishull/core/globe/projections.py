"""Azimuthal projections with a centre of their own for each set, and their inverses."""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets, Subsets
from ..vectorised import loops_for
from . import closed_forms
from .sphere import lonlat_of, sine_and_versine

# In semi-major axes: 2,200 km on Earth. Such a set is within 1,300 km of its circle's centre, where
# the closed form has distances right to a share of 5e-10, and directions to 5e-7 radians.
CLOSED_FORM_DIAMETER = 0.35


def put_points(xy: Array, positions: Array, points: Array) -> None:
    """`xy[positions] = points`. Viewed as complex numbers, they move several times faster."""
    xy.view(np.complex128)[:, 0][positions] = points.view(np.complex128)[:, 0]


class LocalProjections:
    """A centre for each set, with the gnomonic and the equidistant projection about it.

    In both, x is east and y is north at the centre. `sin` and `cos` are of the centre's latitude.
    """

    def __init__(self, lon: Array, lat: Array, geod: Geod) -> None:
        self.lon = lon
        self.lat = lat
        self.geod = geod

    @cached_property
    def sin(self) -> Array:
        return sine_and_versine(self.lat)[0]

    @cached_property
    def cos(self) -> Array:
        return sine_and_versine(90 - np.abs(self.lat))[0]

    @property
    def centres(self) -> Array:
        return np.column_stack([self.lon, self.lat]).astype(np.float64, copy=False)

    def select(self, sets: Array) -> LocalProjections:
        return LocalProjections(self.lon[sets], self.lat[sets], self.geod)

    def gnomonic(self, lonlat: PointSets) -> PointSets:
        """Great circles become straight lines. Each set must be within 90 degrees of its centre.

        The unit is the sphere's radius.
        """
        return lonlat.with_xy(closed_forms.gnomonic(lonlat, self.centres, self.geod))

    def equidistant_by_series(self, gnomonic: PointSets) -> PointSets:
        """The ellipsoid's azimuthal equidistant plane, from the gnomonic one.

        Each point is first dropped onto the tangent plane, which is exact. The stretch from there
        to its true distance d is a series, off by about e**2 d**3 / 6R**2: 0.4 mm at 25 km,
        and 0.4 micrometres at 2.5 km.
        """
        x, y = gnomonic.xy.T
        squared_eccentricity, major = self.geod.es, self.geod.a
        sin_centre, cos_centre = gnomonic.per_point(self.sin), gnomonic.per_point(self.cos)
        squared_radius = x * x + y * y
        up = 1 / np.sqrt(1 + squared_radius)
        sin_lat = (y * cos_centre + sin_centre) * up
        radius = major / np.sqrt(1 - squared_eccentricity * sin_lat * sin_lat)
        centre_height = major * self.sin / np.sqrt(1 - squared_eccentricity * self.sin**2)
        shift = (
            squared_eccentricity
            * cos_centre
            * (radius * sin_lat - gnomonic.per_point(centre_height))
        )
        stretch = 1 + squared_radius / 6
        radius *= up
        plane = np.empty_like(gnomonic.xy)
        np.multiply(radius * x, stretch, out=plane[:, 0])
        np.multiply(radius * y - shift, stretch, out=plane[:, 1])
        return gnomonic.with_xy(plane)

    def equidistant(self, lonlat: PointSets, diameters: Array) -> PointSets:
        """The azimuthal equidistant plane, for sets of any size with their centres amid them."""
        far = diameters > CLOSED_FORM_DIAMETER * self.geod.a
        if far.all() or not closed_forms.nearly_spherical(self.geod):
            return self.equidistant_by_geod(lonlat)
        plane = closed_forms.equidistant(lonlat, self.centres, self.geod)
        if far.any():
            some = lonlat.select(np.flatnonzero(far))
            put_points(plane, some.sources, self.select(far).equidistant_by_geod(some).xy)
        return lonlat.with_xy(plane)

    def equidistant_by_geod(self, lonlat: PointSets) -> PointSets:
        lon, lat = lonlat.xy.T
        azimuth, _, length = self.geod.inv(
            lonlat.per_point(self.lon), lonlat.per_point(self.lat), lon, lat
        )
        azimuth = np.radians(azimuth)
        return lonlat.with_xy(np.column_stack([length * np.sin(azimuth), length * np.cos(azimuth)]))

    @cached_property
    def radii(self) -> Array:
        """The radii of curvature at each centre, east-west and north-south, in metres.

        Near the centre, these radii turn gnomonic coordinates into metres.
        """
        w_squared = 1 - self.geod.es * self.sin**2
        prime_vertical = self.geod.a / np.sqrt(w_squared)
        return np.column_stack([prime_vertical, prime_vertical * (1 - self.geod.es) / w_squared])

    def from_gnomonic(self, plane: PointSets) -> PointSets:
        x, y = plane.xy.T
        sin_centre, cos_centre = plane.per_point(self.sin), plane.per_point(self.cos)
        lonlat = lonlat_of(np.stack([cos_centre - y * sin_centre, x, sin_centre + y * cos_centre]))
        lonlat[:, 0] += plane.per_point(self.lon)
        return plane.with_xy(lonlat)

    def from_equidistant_by_series(self, plane: PointSets) -> PointSets:
        sin_centre, cos_centre = plane.per_point(self.sin), plane.per_point(self.cos)
        prime_vertical, meridional = plane.per_point(self.radii).T
        x, y = plane.xy.T
        shrink = 1 - (x * x + y * y) / (6 * prime_vertical * meridional)
        east, north = x * shrink, y * shrink
        drop = (east * east / prime_vertical + north * north / meridional) / 2
        # The normal leans from the line to the centre of curvature by this much toward the axis.
        lean = self.geod.es / (1 - self.geod.es) * (north * cos_centre - drop * sin_centre)
        up = prime_vertical - drop + lean * sin_centre
        gnomonic = np.column_stack([east / up, (north + lean * cos_centre) / up])
        return self.from_gnomonic(plane.with_xy(gnomonic))

    def from_equidistant(self, plane: PointSets) -> PointSets:
        x, y = plane.xy.T
        azimuth, length = np.degrees(np.arctan2(x, y)), np.hypot(x, y)
        lon, lat, _ = self.geod.fwd(
            plane.per_point(self.lon), plane.per_point(self.lat), azimuth, length
        )
        return plane.with_xy(np.column_stack([lon, lat]))


def without_false_corners(rings: Subsets, lonlat: PointSets) -> Subsets:
    """Gnomonic hulls picked from `lonlat`, less the corners that only rounding there made."""
    kept = np.ones(len(rings.xy), dtype=np.int64)
    loops_for(len(kept)).find_true_corners(rings.xy, rings.offsets, rings.sources, lonlat.xy, kept)
    return rings if kept.all() else rings.keep(kept).traced_through(rings)
