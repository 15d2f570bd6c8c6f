"""Files into params and out of results. No path crosses the wire."""

from __future__ import annotations

import base64
import gzip
import json
import os
import struct
import warnings
from pathlib import Path
from typing import Any

from .errors import BadInput
from .output_folder import fill_folder
from .receipt import RESULT_FILE

#: Each file that `input_file` has read, as it was then. A result cannot say what its job read, so `save` spares all.
_inputs: set[tuple[str, int]] = set()


def input_file(path: str | os.PathLike[str]) -> dict[str, str]:
    """A file on disk, in the form that a param takes."""
    file = Path(path)
    try:
        content = file.read_bytes()
        _inputs.add(_version_of(file))
    except OSError as error:
        raise BadInput(f"Cannot read {file}: {error.strerror}. Check the path.") from None
    is_gcode = file.suffix.lower() in (".gcode", ".gco", ".g")
    return packed_file(file.name, content) if is_gcode else _encoded(file.name, content)


def _version_of(file: Path) -> tuple[str, int]:
    return os.path.normcase(file.resolve()), file.stat().st_mtime_ns


def packed_file(name: str, content: bytes) -> dict[str, str]:
    """Bytes as a file param, gzipped for the wire."""
    return _encoded(f"{name}.gz", gzip.compress(content, compresslevel=1))


def stl_file(corners: bytes) -> dict[str, str]:
    """A mesh as a file param, from nine little-endian float32 for each triangle."""
    starts = range(0, len(corners), 36)
    # Each record has a normal before its corners, which may be zero, and two spare bytes after them.
    records = bytes(14).join(corners[start : start + 36] for start in starts)
    header = b"units: mm".ljust(80) + struct.pack("<I", len(starts))
    return packed_file("mesh.stl", header + bytes(12) + records + bytes(2))


def _encoded(name: str, content: bytes) -> dict[str, str]:
    return {"name": name, "base64": base64.b64encode(content).decode("ascii")}


def file_bytes(result: dict[str, Any], entry: dict[str, str]) -> bytes:
    """The content of one of a result's files, as in `file_bytes(result, result["model"])`. A `.gz` is unpacked."""
    content = base64.b64decode(result["files"][entry["file"]])
    return gzip.decompress(content) if entry["file"].endswith(".gz") else content


def save(result: dict[str, Any], folder: str | os.PathLike[str]) -> Path:
    """Write a result's files and its result.json into a folder, and return the path of the latter.

    G-code is unpacked, so that a printer can read it. The files of the last run there go. No file of the user's is
    lost, and a `UserWarning` says where one has gone.
    """
    for warning in write_result(result, folder):
        warnings.warn(warning, stacklevel=2)
    return Path(folder) / RESULT_FILE


def write_result(result: dict[str, Any], folder: str | os.PathLike[str]) -> list[str]:
    """As `save`, but it gives the warnings, for a host that shows them in its own way."""
    contents = {unpacked_name(name): file_bytes(result, {"file": name}) for name in result["files"]}
    for name in contents:
        if Path(name).name != name:
            raise BadInput(f"The result names a file {name!r}, which is not a plain file name.")
    rest = {key: value for key, value in result.items() if key != "files"}
    contents[RESULT_FILE] = json.dumps(json.loads(json.dumps(rest), object_hook=_with_unpacked_name)).encode()
    return fill_folder(Path(folder), contents, lambda file: _version_of(file) in _inputs)


def unpacked_name(name: str) -> str:
    return name[: -len(".gz")] if name.endswith(".gz") else name


def _with_unpacked_name(entry: dict[str, Any]) -> dict[str, Any]:
    return {"file": unpacked_name(entry["file"])} if list(entry) == ["file"] else entry
