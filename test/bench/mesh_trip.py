"""A Rhino mesh goes through the adapter to a warm engine, is placed on a bed, and comes back as a Rhino mesh."""

import importlib
import json
import math
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path[:0] = [str(ROOT / "host-adapters"), str(ROOT / "test/host-adapters/rhino")]
os.environ["LAYERWRIGHT_ENGINE"] = str(ROOT / "build/engine/cli/main.js")
stand_in, layerwright, frames, geometry, plan = map(
    importlib.import_module,
    ["stand_in", "layerwright", "layerwright.rhino.frame", "layerwright.rhino.geometry", "layerwright.rhino.plan"],
)
ROUND, ACROSS = 500, 200


def torus():
    def point(i, j):
        u, v = math.tau * i / ROUND, math.tau * j / ACROSS
        return (40 + 15 * math.cos(v)) * math.cos(u), (40 + 15 * math.cos(v)) * math.sin(u), 15 * math.sin(v)

    def index(i, j):
        return i % ROUND * ACROSS + j % ACROSS

    cells = [(i, j) for i in range(ROUND) for j in range(ACROSS)]
    quads = [(index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)) for i, j in cells]
    faces = [face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))]
    return stand_in.mesh_from([point(*cell) for cell in cells], faces)


def trip(engine, mesh):
    frame = frames.Frame.around(stand_in.r.Point3d(0, 0, 0))
    marks = [time.perf_counter()]
    file = geometry.mesh_file(geometry.mesh_of(mesh, frame, "mesh"))
    marks.append(time.perf_counter())
    params = {"parts": [{"mesh": file}], "bed": {"size": [220, 220]}, "head": "ender-3", "outputs": ["3dm"]}
    result = engine.call("multipart.arrange", params)
    marks.append(time.perf_counter())
    ((back, _),) = plan.read_drawing(result, frame)["Parts"].objects
    marks.append(time.perf_counter())
    assert len(back.Faces) == len(mesh.Faces) == 200_000

    model = stand_in.r.File3dm()
    model.Objects.AddMesh(mesh)
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        model.Write(f"{folder}/mesh.3dm")
        stand_in.r.File3dm.Read(f"{folder}/mesh.3dm")
        peer = time.perf_counter() - start
    return [*(later - earlier for earlier, later in zip(marks, marks[1:])), marks[-1] - marks[0], peer]


with layerwright.Engine.connect(idle_exit=1) as engine:
    mesh = torus()
    runs = [trip(engine, mesh) for _ in range(4)][1:]
STEPS = [
    "Mesh to params",
    "The wire, and the engine's job",
    "Result to mesh",
    "In all",
    "Peer: rhino3dm saves and opens it",
]
print(json.dumps(dict(zip(STEPS, map(statistics.median, zip(*runs))))))
