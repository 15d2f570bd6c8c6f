"""Cura's scene has Y up and Z towards the front. The engine gets (x, -z, y), about the middle of the bed."""

from __future__ import annotations

import math
from typing import Any

import numpy
from UM.Math.Quaternion import Quaternion
from UM.Math.Vector import Vector
from UM.Operations.GroupedOperation import GroupedOperation
from UM.Operations.RotateOperation import RotateOperation
from UM.Operations.TranslateOperation import TranslateOperation
from UM.Scene.Iterator.DepthFirstIterator import DepthFirstIterator

from . import host

#: In mm, between the bed and the parts that are set beside it.
_ASIDE = 10


def movable_nodes() -> list[Any]:
    """Parts and groups. A group moves as one, and a modifier moves with the part that holds it."""
    root = host.application().getController().getScene().getRoot()
    return [node for node in root.getChildren() if _printed_in(node)]


def _printed_in(node: Any) -> list[Any]:
    return [
        each
        for each in DepthFirstIterator(node)
        if each.callDecoration("isSliceable") and each.getMeshData() and not each.callDecoration("isNonPrintingMesh")
    ]


def corners_of(node: Any) -> bytes:
    """Nine little-endian float32 for each triangle."""
    triangles = []
    for part in _printed_in(node):
        mesh = part.getMeshDataTransformed()
        vertices, indices = mesh.getVertices(), mesh.getIndices()
        triangles.append(vertices if indices is None else vertices[indices.ravel()])
    return bytes((numpy.concatenate(triangles)[:, [0, 2, 1]] * [1, -1, 1]).astype("<f4").tobytes())


def snapshot() -> list[tuple[int, bytes]]:
    """Equal only as long as no part is added, removed or moved."""
    return [(id(node), node.getWorldTransformation().getData().tobytes()) for node in movable_nodes()]


def keep_outs() -> list[list[list[float]]]:
    areas = host.application().getBuildVolume().getDisallowedAreas()
    return [[[float(x), -float(z)] for x, z in area.getPoints()] for area in areas if len(area.getPoints()) > 2]


def apply_plate(nodes: list[Any], result: dict[str, Any], bed_width: float) -> None:
    """Moves the nodes, in one undo step. Those that do not fit go beside the bed, where Cura does not slice them."""
    moves = GroupedOperation()
    for placement in result["placements"]:
        node, (x, y, _) = nodes[placement["part"]], placement["move"]
        turn = Quaternion.fromAngleAxis(math.radians(placement["turn"]), Vector.Unit_Y)
        moves.addOperation(RotateOperation(node, turn))
        moves.addOperation(TranslateOperation(node, Vector(x, 0, -y)))
    left = bed_width / 2 + _ASIDE
    for unplaced in result["unplaced"]:
        node = nodes[unplaced["part"]]
        box = node.getBoundingBox()
        moves.addOperation(TranslateOperation(node, Vector(left - box.left, 0, -box.center.z)))
        left += box.width + _ASIDE
    moves.push()
