"""Which engine a plugin uses.

Each host has a private file in the state folder. A host's own settings are no place for a token, since they are copied
into projects, G-code and backups. And each has its own, since two hosts may carry different versions.
"""

from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path
from typing import Literal

from .client import Engine
from .errors import BadInput, EngineUnavailable
from .locate import state_folder
from .remote import Remote
from .renaming import rename_patiently
from .version import VERSION

Host = Literal["cura", "rhino"]


def _file_of(host: Host) -> Path:
    """Must agree with `remoteOf` in the engine."""
    return state_folder() / f"remote-{host}.json"


def load_remote(host: Host) -> Remote | None:
    """A damaged file is an error: to ignore it would send the job to an engine that the user did not choose."""
    try:
        saved = json.loads(_file_of(host).read_bytes())
        return Remote.parse(saved["address"], saved["token"])
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError, AttributeError, BadInput):
        raise EngineUnavailable(
            f"The engine's address and token cannot be read from {_file_of(host)}. Set them again, or delete that file."
        ) from None


def save_remote(host: Host, remote: Remote | None) -> None:
    """`None` goes back to this computer's engine, and forgets the token."""
    path = _file_of(host)
    try:
        if remote is None:
            path.unlink(missing_ok=True)
            return
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Only its owner can read what mkstemp makes.
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=path.name)
        try:
            with os.fdopen(descriptor, "w") as stream:
                json.dump({"address": remote.address, "token": remote.token}, stream)
            rename_patiently(Path(draft), path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise EngineUnavailable(f"Cannot write {path}: {error.strerror}.") from None


def connect(host: Host, timeout: float = 30) -> Engine:
    remote = load_remote(host)
    if remote is None:
        return Engine.connect(timeout=timeout)
    return Engine.connect(address=remote.address, token=remote.token, timeout=timeout)


def status_of(engine: Engine) -> str:
    where = f"at {engine.address}" if engine.address else "on this computer"
    return f"The Layerwright engine is running, version {VERSION}, {where}."
