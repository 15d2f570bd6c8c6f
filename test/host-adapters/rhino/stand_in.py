"""Stands in for Rhino. The geometry is McNeel's rhino3dm, with what RhinoCommon spells otherwise or has in addition."""

import itertools
import queue
import sys
import types
import uuid
import zlib
from types import SimpleNamespace

import rhino3dm as r

MILLIMETRES = {"Millimeters": 1, "Meters": 1000, "Inches": 25.4}


def xyz(point):
    return point.X, point.Y, point.Z


def mesh_from(points, faces):
    mesh = r.Mesh()
    vertices, triangles = mesh.Vertices, mesh.Faces
    for point in points:
        vertices.AddPoint3d(*point)
    for face in faces:
        triangles.AddFace(*face)
    return mesh


def mesh_convex(brep, _settings):
    """rhino3dm has no mesher. This one gives a mesh per face, as Rhino's does, but only of a convex polyhedron."""
    points = [xyz(vertex.Location) for vertex in brep.Vertices]

    def side(a, b, c, d):
        u, v, w = ([q - p for p, q in zip(a, other)] for other in (b, c, d))
        volume = sum(w[i] * (u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2]) for i in range(3))
        return 0 if abs(volume) < 1e-6 else volume

    faces = {}
    for a, b, c in itertools.permutations(points, 3):
        if all(side(a, b, c, d) <= 0 for d in points):
            inner = next((d for d in points if side(a, b, c, d) < 0), (a[0] + 1, a[1] + 2, a[2] + 3))
            ring = [d for d in points if side(a, b, c, d) == 0]
            # The corner at `a` of a fan: no point of the face lies beyond its far edge.
            if (
                a == min(ring)
                and side(a, b, c, inner) < 0
                and all(side(b, c, inner, d) * side(b, c, inner, a) >= 0 for d in ring)
            ):
                faces.setdefault(frozenset(ring), []).extend([a, b, c])
    return [mesh_from(corners, [(i, i + 1, i + 2) for i in range(0, len(corners), 3)]) for corners in faces.values()]


def to_polyline(curve, *_tolerances):
    if curve.IsPolyline():
        return curve.TryGetPolyline().ToPolylineCurve()
    return r.PolylineCurve(
        [curve.PointAt(curve.Domain.T0 + (curve.Domain.T1 - curve.Domain.T0) * i / 96) for i in range(97)]
    )


def try_get_plane(curve, tolerance):
    """Its normal follows the curve's direction, and its axes are any."""
    first, second, third = (
        curve.PointAt(curve.Domain.T0 + (curve.Domain.T1 - curve.Domain.T0) * i / 3) for i in range(3)
    )
    return curve.IsPlanar(tolerance), r.Plane(first, second, third)


def checksum(geometry, _seed):
    points = (
        [v.Location for v in geometry.Vertices] if isinstance(geometry, r.Brep) else getattr(geometry, "Vertices", [])
    )
    return zlib.crc32(repr([xyz(point) for point in points]).encode())


def copy_attributes(attributes):
    copy = r.ObjectAttributes()
    copy.Name = attributes.Name
    for key, value in attributes.GetUserStrings():
        copy.SetUserString(key, value)
    return copy


def triangle_indices(faces, _as_triangles):
    return [i for a, b, c, d in faces for i in ((a, b, c) if c == d else (a, b, c, a, c, d))]


control_net = r.Mesh.CreateFromSubDControlNet
r.GeometryBase.GetBoundingBox = lambda self, _accurate=False: self.GetTightBoundingBox()
r.GeometryBase.DataCRC = checksum
r.Mesh.CreateFromBrep = staticmethod(mesh_convex)
r.Mesh.CreateFromSubDControlNet = staticmethod(lambda subd: control_net(subd, False))
r.Mesh.CreateFromSubD = staticmethod(lambda subd, _density: control_net(subd, False))
r.MeshVertexList.ToFloatArray = lambda self: [value for p in self.ToPoint3fArray() for value in (p.X, p.Y, p.Z)]
r.MeshFaceList.ToIntArray = triangle_indices
r.Curve.ToPolyline = r.PolylineCurve.ToPolyline = to_polyline
r.Curve.TryGetPlane = try_get_plane
r.ObjectAttributes.Duplicate = copy_attributes
r.File3dm.AllLayers = r.File3dm.Layers
r.Layer.IsVisible = r.Layer.Visible


class Document:
    """Notes what is added, and in which undo record."""

    def __init__(self, units="Millimeters"):
        self.ModelUnitSystem = units
        self.layers, self.added, self.records, self.record = [], {}, 0, None
        self.Views = SimpleNamespace(Redraw=lambda: None)
        self.Objects = SimpleNamespace(Add=self.add, FindId=self.added.get, UnselectAll=lambda: None)
        self.Layers = SimpleNamespace(
            FindByFullPath=self.find_layer, AddPath=self.add_layer, FindIndex=self.layers.__getitem__
        )

    def BeginUndoRecord(self, _text):
        self.records += 1
        self.record = self.records
        return self.record

    def EndUndoRecord(self, _number):
        self.record = None

    def find_layer(self, path, otherwise):
        return next((i for i, layer in enumerate(self.layers) if layer.path == path), otherwise)

    def add_layer(self, path, _colour):
        self.layers.append(SimpleNamespace(path=path, record=self.record))
        return len(self.layers) - 1

    def add(self, geometry, attributes):
        key = uuid.uuid4() if geometry.IsValid else Guid.Empty
        self.added[key] = SimpleNamespace(
            Geometry=geometry, layer=self.layers[attributes.LayerIndex], record=self.record
        )
        return key


class Tree:
    def __class_getitem__(cls, _kind):
        return cls

    def __init__(self):
        self.branches = {}

    def EnsurePath(self, path):
        self.branches.setdefault(path, [])

    def Add(self, item, path):
        self.branches[path].append(item)


class Path(tuple):
    def __new__(cls, *indices):
        return super().__new__(cls, indices)

    def AppendElement(self, index):
        return Path(*self, index)


Guid = uuid.UUID
Guid.Empty = uuid.UUID(int=0)
RhinoDoc = SimpleNamespace(ActiveDoc=Document())
#: What the user does and sees.
user = SimpleNamespace(answers=[], lines=[], presses_escape=False, meters=0, status="", aliases={}, package_folders=[])


def escape_test(_throw, reset=False):
    pressed = user.presses_escape
    if reset:
        user.presses_escape = False
    return pressed


window_thread = queue.SimpleQueue()


def answer(*_arguments):
    given = user.answers.pop(0)
    if isinstance(given, list):
        given = [SimpleNamespace(Geometry=lambda shape=shape: shape) for shape in given]
    return ("Cancel", None) if given == "Esc" else ("Success", given) if given is not None else ("Nothing", None)


def count_meter(change):
    user.meters += change


def names(*words):
    return SimpleNamespace(**{word: word for word in words})


MODULES = {
    "Rhino": {
        "RhinoDoc": RhinoDoc,
        "RhinoApp": SimpleNamespace(
            InvokeOnUiThread=window_thread.put, Wait=lambda: None, WriteLine=lambda line: user.lines.append(line)
        ),
        "RhinoMath": SimpleNamespace(UnitScale=lambda old, new: MILLIMETRES[old] / MILLIMETRES[new]),
        "UnitSystem": names(*MILLIMETRES, "None", "CustomUnits"),
    },
    "Rhino.Geometry": {**vars(r), "MeshingParameters": SimpleNamespace},
    "Rhino.FileIO": {"File3dm": r.File3dm},
    "Rhino.DocObjects": {"ObjectAttributes": r.ObjectAttributes, "ObjectType": names("AnyObject", "Curve")},
    "Rhino.Commands": {"Result": names("Success", "Nothing")},
    "Rhino.Input": {"RhinoGet": SimpleNamespace(GetMultipleObjects=answer, GetPoint=answer, GetString=answer)},
    "Rhino.UI": {
        "StatusBar": SimpleNamespace(
            ShowProgressMeter=lambda *_: count_meter(1),
            # As in Rhino 8.0, which has no overload with a label.
            UpdateProgressMeter=lambda _position, _is_absolute: None,
            SetMessagePane=lambda message: setattr(user, "status", message),
            ClearMessagePane=lambda: setattr(user, "status", ""),
            HideProgressMeter=lambda: count_meter(-1),
        ),
        "Dialogs": SimpleNamespace(ShowEditBox=lambda *_: (user.answers[0] != "Esc", user.answers.pop(0))),
        "OpenFileDialog": lambda: SimpleNamespace(ShowOpenDialog=lambda: True, FileName=user.answers.pop(0)),
    },
    "Rhino.ApplicationSettings": {
        "CommandAliasList": SimpleNamespace(
            IsAlias=user.aliases.__contains__,
            Add=user.aliases.__setitem__,
            SetMacro=user.aliases.__setitem__,
            GetMacro=user.aliases.get,
        )
    },
    "Rhino.Runtime": {
        "HostUtils": SimpleNamespace(
            GetActivePlugInVersionFolders=lambda: [SimpleNamespace(FullName=f) for f in user.package_folders]
        )
    },
    "Grasshopper": {"DataTree": Tree},
    "Grasshopper.Kernel": {
        "GH_Component": object,
        "GH_Document": SimpleNamespace(GH_ScheduleDelegate=lambda callback: callback),
        "GH_RuntimeMessageLevel": names("Warning", "Error"),
    },
    "Grasshopper.Kernel.Data": {"GH_Path": Path},
    "System": {"Guid": Guid, "Action": lambda callback: callback},
    "System.Drawing": {"Color": tuple},
    "scriptcontext": {"escape_test": escape_test},
}
for name, members in MODULES.items():
    sys.modules[name] = types.ModuleType(name)
    vars(sys.modules[name]).update({key: value for key, value in members.items() if not key.startswith("__")})
