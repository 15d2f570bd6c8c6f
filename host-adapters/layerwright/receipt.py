"""Which files of an output folder are ours to replace. `engine/jobs/receipt.ts` reads and writes the same receipt."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path
from typing import Any, Callable

RESULT_FILE = "result.json"
#: Holds the SHA-256 of each file that the last run wrote, by its name.
RECEIPT_FILE = ".written-by-layerwright.json"

#: In seconds. Release 0.1.0 left no receipt, but wrote its files in one go, and result.json last.
_ONE_GO = 10


def receipt_for(contents: dict[str, bytes]) -> bytes:
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    return json.dumps({"sha256": digests}, indent=2).encode() + b"\n"


def earlier_files(folder: Path) -> dict[str, bool]:
    """For each file that the last run wrote, whether it is still as written.

    It goes through the folder's own plain files, so no name in a receipt or a result can lead anywhere else.
    """
    names = sorted(path.name for path in folder.iterdir() if _is_plain(path))
    if RECEIPT_FILE not in names:
        return _judged_by_time(folder, names) if RESULT_FILE in names else {}
    digests = _object_in(folder / RECEIPT_FILE).get("sha256")
    if not isinstance(digests, dict):
        return {}
    return {name: _has_digest(folder / name, digests[name]) for name in names if name in digests}


def holds(path: Path, content: bytes) -> bool:
    """Whether a path is a plain file with these very bytes."""
    is_alike = _is_plain(path) and path.stat().st_size == len(content)
    return is_alike and _has_digest(path, hashlib.sha256(content).hexdigest())


def _is_plain(path: Path) -> bool:
    return not path.is_symlink() and path.is_file()


def _has_digest(path: Path, digest: object) -> bool:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() == digest
    except OSError:
        return False


def _judged_by_time(folder: Path, names: list[str]) -> dict[str, bool]:
    named = []

    def note_file(entry: dict[str, Any]) -> dict[str, Any]:
        named.append(entry.get("file"))
        return entry

    result = _object_in(folder / RESULT_FILE, note_file)
    if result.get("formatVersion") != 1 or not isinstance(result.get("method"), str):
        return {}
    ended = (folder / RESULT_FILE).stat().st_mtime
    listed = [name for name in names if name in named and name != RESULT_FILE]
    files = {name: 0 <= ended - (folder / name).stat().st_mtime <= _ONE_GO for name in listed}
    # Only a file from the same moment shows that the result itself has not been edited since.
    return {**files, RESULT_FILE: any(files.values())}


def _object_in(path: Path, hook: Callable[[dict[str, Any]], Any] | None = None) -> dict[str, Any]:
    """A damaged file vouches for nothing."""
    try:
        content = json.loads(path.read_bytes(), object_hook=hook)
    except (OSError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}
