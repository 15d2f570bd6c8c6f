"""Files into params and out of results. No path crosses the wire."""

from __future__ import annotations

import base64
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from .errors import BadInput


def input_file(path: str | os.PathLike[str]) -> dict[str, str]:
    """A file on disk, in the form that a param takes."""
    file = Path(path)
    try:
        content = file.read_bytes()
    except OSError as error:
        raise BadInput(f"Cannot read {file}: {error.strerror}. Check the path.") from None
    return {"name": file.name, "base64": base64.b64encode(content).decode("ascii")}


def file_bytes(result: dict[str, Any], entry: dict[str, str]) -> bytes:
    """The content of one of a result's files, as in `file_bytes(result, result["model"])`."""
    return base64.b64decode(result["files"][entry["file"]])


def save(result: dict[str, Any], folder: str | os.PathLike[str]) -> Path:
    """Write a result's files and its result.json into a folder, and return the path of the latter."""
    contents = {name: file_bytes(result, {"file": name}) for name in result["files"]}
    for name in contents:
        if Path(name).name != name:
            raise BadInput(f"The result names a file {name!r}, which is not a plain file name.")
    rest = {key: value for key, value in result.items() if key != "files"}
    contents["result.json"] = json.dumps(rest).encode()

    target = Path(folder)
    target.mkdir(parents=True, exist_ok=True)
    # All are written before any is moved into place, so a full disk spoils no earlier result.
    with tempfile.TemporaryDirectory(dir=target, prefix=".layerwright-") as staging:
        for name, content in contents.items():
            Path(staging, name).write_bytes(content)
        for name in contents:
            Path(staging, name).replace(target / name)
    return target / "result.json"
