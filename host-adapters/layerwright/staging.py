"""The hidden folder in which files are written before they are renamed.

The engine may save into the same place, so the names and times here are those of `engine/jobs/staging.ts`, which
gives their reasons.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import random
import re
import shutil
import socket
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator, NamedTuple

_PREFIX = ".layerwright-"
_OWNED = re.compile(r"\.layerwright-(\d{1,10})-([0-9a-f]{8})-\w+")
_UNOWNED = re.compile(r"\.layerwright-(?![A-Z]?[a-z]+$)(?:[A-Za-z0-9]{6}|[a-z0-9_]{8})")
_STAGED_FILE = re.compile(r"new|\d+|.+\.(?:json|html|stl|3dm|3mf|svg|vtu|gcode|ngc|src|replaced)")
_TURN = ".turn"

#: In seconds.
_LONGEST_SILENCE = {"running": 24 * 3600, "elsewhere": 3600, "unowned": 5}
_LONGEST_TURN = 60


class _Other(NamedTuple):
    path: Path
    is_abandoned: bool
    is_at_work: bool


@contextlib.contextmanager
def staging_in(parent: Path) -> Iterator[Path]:
    """A new hidden folder, which is removed afterwards, with any that killed runs left."""
    _clear_abandoned(parent)
    staging = parent / Path(tempfile.mkdtemp(dir=parent, prefix=f"{_PREFIX}{os.getpid()}-{_this_computer()}-")).name
    try:
        yield staging
    finally:
        _remove(staging)
        _clear_abandoned(parent)


def await_turn(staging: Path) -> None:
    """Returns once no other run is changing the folder around `staging`, and keeps them out until that is removed."""
    while True:
        (staging / _TURN).touch()
        if not any(other.is_at_work and other.path != staging for other in _stagings_in(staging.parent)):
            return
        (staging / _TURN).unlink()
        # The shared generator is the user's, whose script may have seeded it.
        time.sleep(random.SystemRandom().uniform(0.01, 0.06))


def _clear_abandoned(parent: Path) -> None:
    for other in _stagings_in(parent):
        if other.is_abandoned:
            _remove(other.path)


def _remove(staging: Path) -> None:
    with contextlib.suppress(OSError):
        (staging / _TURN).unlink()
    shutil.rmtree(staging, ignore_errors=True)


def _stagings_in(parent: Path) -> list[_Other]:
    found = []
    for path in parent.glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError):
            found.append(_examine(path))
    return [other for other in found if other]


def _examine(path: Path) -> _Other | None:
    owned = _OWNED.fullmatch(path.name)
    if not (owned or _UNOWNED.fullmatch(path.name)) or path.is_symlink() or not path.is_dir():
        return None
    entries = list(path.iterdir())
    if not owned and not all(_is_staged(entry) for entry in entries):
        return None
    owner = "unowned" if not owned else "running" if owned[2] == _this_computer() else "elsewhere"
    has_ended = owned is not None and owner == "running" and not _is_running(int(owned[1]))
    is_abandoned = has_ended or min(map(_age_of, [path, *entries])) > _LONGEST_SILENCE[owner]
    return _Other(path, is_abandoned, not is_abandoned and (not owned or _age_of(path / _TURN) < _LONGEST_TURN))


def _is_staged(entry: Path) -> bool:
    return bool(_STAGED_FILE.fullmatch(entry.name)) and not entry.is_symlink() and not entry.is_dir()


def _age_of(path: Path) -> float:
    try:
        return abs(time.time() - path.lstat().st_mtime)
    except OSError:
        return float("inf")


def _this_computer() -> str:
    namespace = ""
    with contextlib.suppress(OSError):
        namespace = os.readlink("/proc/self/ns/pid")
    return hashlib.sha256(f"{socket.gethostname().lower()}{namespace}".encode()).hexdigest()[:8]


def _is_running(pid: int) -> bool:
    if sys.platform == "win32":
        # There, os.kill sends Ctrl-C for signal 0.
        import ctypes

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.OpenProcess.restype = ctypes.c_void_p
        synchronize, invalid_parameter, has_ended = 0x100000, 87, 0
        handle = ctypes.c_void_p(kernel.OpenProcess(synchronize, False, pid))
        if not handle:
            return ctypes.get_last_error() != invalid_parameter
        try:
            return bool(kernel.WaitForSingleObject(handle, 0) != has_ended)
        finally:
            kernel.CloseHandle(handle)
    try:
        os.kill(pid, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True
