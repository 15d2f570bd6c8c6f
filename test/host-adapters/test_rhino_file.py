"""From Python, through an engine that the client starts, to a file that McNeel's own library opens."""

import json
import math

import pytest
import rhino3dm

from layerwright import Engine, file_bytes

ARM = {
    "domain": {
        "box": {"min": [0, 0, 0], "max": [100, 40, 120]},
        "keepOut": [{"box": {"min": [60, 0, 0], "max": [100, 40, 40]}}],
    },
    "grid": {"divisions": [5, 2, 3]},
    "supports": [{"region": {"min": [0, 0, 0], "max": [40, 40, 0]}}],
    "loadCases": [[{"at": [100, 20, 100], "force": [0, 0, -1000]}], [{"at": [100, 20, 100], "force": [200, 300, 0]}]],
    "material": {"tension": 100, "compression": 60},
}


def open_layers(result):
    model = rhino3dm.File3dm.FromByteArray(file_bytes(result, result["model"]))
    assert model.Settings.ModelUnitSystem == rhino3dm.UnitSystem.Millimeters
    layers = {layer.Name: [] for layer in model.Layers}
    for item in model.Objects:
        assert item.Geometry.IsValid, item.Geometry.IsValidWithLog
        layers[model.Layers.FindIndex(item.Attributes.LayerIndex).Name].append(item)
    return model, layers


def xyz(point):
    return [point.X, point.Y, point.Z]


def test_a_design_comes_back_as_valid_rhino_geometry(home):
    assert not home.file.exists()
    with Engine.connect() as engine:
        result = engine.call("truss.optimize", ARM)
    _model, layers = open_layers(result)
    signs = {"Tension": {1}, "Compression": {-1}, "Tension and compression": {1, -1}}
    assert set(layers) == {*signs, "Loads", "Supports", "Solid", "Domain", "Keep-out"}

    volume = 0
    for name, expected in signs.items():
        for line in layers[name]:
            member = result["members"][int(line.Attributes.Name.split()[1])]
            ends = [xyz(line.Geometry.PointAtStart), xyz(line.Geometry.PointAtEnd)]
            assert ends == [result["nodes"][node] for node in member["nodes"]]
            assert json.loads(line.Attributes.GetUserString("forces")) == member["forces"]
            assert float(line.Attributes.GetUserString("force")) == max(member["forces"], key=abs)
            assert {math.copysign(1, force) for force in member["forces"] if force} == expected
            volume += float(line.Attributes.GetUserString("area")) * math.dist(*ends)
    assert volume == pytest.approx(result["volume"])

    assert [xyz(load.Geometry.PointAtStart) for load in layers["Loads"]] == [[100, 20, 100]] * 2
    assert {support.Geometry.Location.Z for support in layers["Supports"]} == {0}
    (solid,) = layers["Solid"]
    assert solid.Geometry.IsClosed
    assert solid.Geometry.IsManifold(True) == (True, True, False)


def test_print_surfaces_are_square_to_their_build_directions_between_the_folds(home):
    with Engine.connect() as engine:
        truss = engine.call("truss.optimize", {**ARM, "outputs": []})
        result = engine.call("truss.orient", {"plan": truss})
    _model, layers = open_layers(result)
    assert layers["Build directions"]
    tilted = 0
    for surface in layers["Print surfaces"]:
        rows = result["zones"]["directions"][int(surface.Attributes.GetUserString("zoneLayer"))]
        mesh = surface.Geometry
        for face in range(len(mesh.Faces)):
            a, b, c = (xyz(mesh.Vertices[vertex]) for vertex in mesh.Faces[face][:3])
            middle = [(a[n] + b[n] + c[n]) / 3 for n in (0, 1)]
            i, j = (sum(bound < middle[n] for bound in result["zones"]["xy"[n]]) - 1 for n in (0, 1))
            # Folds are rounded over four line widths to either side, as they are sliced.
            if any(abs(bound - middle[n]) < 4 * 0.6 for n in (0, 1) for bound in result["zones"]["xy"[n]][1:-1]):
                continue
            for corner in (b, c):
                assert sum(d * (p - q) for d, p, q in zip(rows[j][i], corner, a)) == pytest.approx(0, abs=1e-4)
            tilted += rows[j][i][2] < 0.99
    assert tilted
