"""Cuts the stubs of Rhino 8.20 down to what Rhino 8.0, the oldest that we claim, is known to have.

PyPI has no stubs of 8.0. What both 7.7 and 8.20 have, 8.0 has too, so a class, member or overload stays if the stubs of
7.7 list it. Overloads are told apart by the names of their parameters, because the two sets spell types differently.
"""

from __future__ import annotations

import re
from pathlib import Path

OLDEST = (8, 0)

#: What we use that the older stubs lack, with its `<since>` tag in McNeel's source (mcneel/rhino3dm, src/dotnet).
SINCE: dict[str, tuple[int, int]] = {
    "Rhino.DocObjects.Tables.LayerTable.AddPath(layerPath, layerColor)": (8, 0),
    # From a generic base class, which the older stubs leave out. The tag is that of `File3dm.AllLayers`.
    "Rhino.FileIO.File3dmLayerTable.GetEnumerator()": (6, 0),
    "Rhino.Geometry.GeometryBase.DataCRC(currentRemainder)": (7, 20),
    "Rhino.Runtime.HostUtils.GetActivePlugInVersionFolders()": (7, 17),
}

_CLASS = re.compile(r"^class (\w+)(?:\((.*)\))?:\n((?:    .*\n)*)", re.MULTILINE)
_MEMBER = re.compile(r"((?:    @\S+\n)*)    (?:def (\w+)\((.*)\)(?: -> .*)?: \.\.\.|(\w+)(?: =|:) .*)\n")

#: The newer stubs give .NET's operators, indexers and enumerators as Python's.
_DOTNET_NAMES = {
    "__add__": "op_Addition",
    "__sub__": "op_Subtraction",
    "__mul__": "op_Multiply",
    "__truediv__": "op_Division",
    "__neg__": "op_UnaryNegation",
    "__eq__": "op_Equality",
    "__ne__": "op_Inequality",
    "__lt__": "op_LessThan",
    "__le__": "op_LessThanOrEqual",
    "__gt__": "op_GreaterThan",
    "__ge__": "op_GreaterThanOrEqual",
}
_DOTNET_MEMBERS = {"__getitem__": "Item", "__setitem__": "Item=", "__iter__": "GetEnumerator()"}

#: Of `System.Object`. The older stubs list nothing that a class inherits.
_EVERY_OBJECT = {"Equals(obj)", "GetHashCode()", "GetType()", "ToString()"}
#: Takes the place of constructors that were all cut, or Python's own would pass.
_NO_CONSTRUCTOR = "    def __init__(self, no_constructor_in_the_oldest_rhino: None): ...\n"


def signature(member: re.Match[str]) -> str:
    """`Name` for a value, `Name=` for its setter, and `Name(first, second)` for a method."""
    decorators, method, parameters, value = member.groups()
    if value or "@property" in decorators:
        return value or method
    if ".setter" in decorators:
        return f"{method}="
    names = ", ".join(re.findall(r"(\w+): ", parameters))
    return _DOTNET_MEMBERS.get(method) or f"{_DOTNET_NAMES.get(method, method)}({names})"


class OlderApi:
    def __init__(self, packages: dict[str, Path]) -> None:
        """`packages` has the folder of each package's older stubs."""
        self._members: dict[str, set[str]] = {}
        self._bases: dict[str, str] = {}
        for package, folder in packages.items():
            for stub in sorted(folder.rglob("*.pyi")):
                module = ".".join((package, *stub.parent.relative_to(folder).parts))
                for name, base, body in _CLASS.findall(stub.read_text(encoding="utf-8")):
                    self._members.setdefault(f"{module}.{name}", set()).update(map(signature, _MEMBER.finditer(body)))
                    self._bases[f"{module}.{name}"] = base

    def cut_down(self, module: str, text: str) -> str:
        """A class that came later stays as an empty one, since a name that is missing would pass as `Any`."""

        def cut_class(found: re.Match[str]) -> str:
            path = f"{module}.{found[1]}"
            known = self._members.get(path, set()) | self._inherited(path)

            def has(member: re.Match[str]) -> bool:
                return signature(member) in known or SINCE.get(f"{path}.{signature(member)}", (99, 0)) <= OLDEST

            body = "".join(member[0] for member in _MEMBER.finditer(found[3]) if has(member))
            if "def __init__" in found[3] and "def __init__" not in body:
                body += _NO_CONSTRUCTOR
            return found[0][: found.start(3) - found.start()] + (body or "    pass\n")

        return _CLASS.sub(cut_class, text)

    def _inherited(self, path: str) -> set[str]:
        """The older stubs name a base without its module, so the namesake nearest to the class is taken."""
        namesakes = [other for other in self._members if other != path and other.endswith(f".{self._bases.get(path)}")]
        if not namesakes:
            return _EVERY_OBJECT if path in self._members else set()
        base = max(namesakes, key=lambda other: len(set(other.split(".")) & set(path.split("."))))
        return {member for member in self._members[base] if not member.startswith("__init__")} | self._inherited(base)
