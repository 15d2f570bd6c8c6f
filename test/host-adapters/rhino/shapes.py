import gzip
from pathlib import Path

import pytest
import rhino3dm as r
from stand_in import xyz

ARCH = gzip.decompress((Path(__file__).parents[2] / "fixtures/cura-arch-two-legs.gcode.gz").read_bytes())


def box(low, high):
    return r.Brep.CreateFromBox(r.Box(r.BoundingBox(*low, *high)))


def rectangle(*corners):
    return r.PolylineCurve([r.Point3d(*corner) for corner in (*corners, corners[0])])


def bounds(geometry):
    found = geometry.GetBoundingBox(True)
    return [*xyz(found.Min), *xyz(found.Max)]


def near(values, slack=1e-6):
    return pytest.approx(values, abs=slack)
