"""Unpacks the engine and the Node that a `.curapackage` or a `.yak` carries.

They do not run from the plugin's folder. That may be read-only, a host drops the run bit as it unzips,
and Windows would not let the host update a plugin whose Node is running.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import shutil
import sys
import time
import zipfile
import zlib
from pathlib import Path

from .errors import EngineUnavailable
from .renaming import rename_patiently

ARCHIVES = Path(__file__).with_name("archives")

#: Cura and Rhino may have different versions, so a copy goes only after it has lain unused for this long.
_KEEP_SECONDS = 30 * 24 * 3600


def carried_platforms() -> list[str]:
    return sorted(archive.stem[len("node-") :] for archive in ARCHIVES.glob("node-*.zip"))


def usable_platforms() -> list[str]:
    """Those whose Node may run here, the best first."""
    if sys.platform == "win32":
        # Windows on ARM emulates x64.
        return ["win-x64"]
    machine = os.uname().machine
    if sys.platform == "darwin":
        # Under Rosetta, Apple silicon too calls itself x86_64.
        return ["mac-arm64", "mac-x64"] if machine == "arm64" else ["mac-x64", "mac-arm64"]
    return [f"{sys.platform}-{'x64' if machine == 'x86_64' else machine}"]


def carried_command(state_folder: Path) -> list[str] | None:
    """The command of the carried engine, once it is unpacked. None if there is none for this computer."""
    platform = next((each for each in usable_platforms() if each in carried_platforms()), None)
    if not platform:
        return None
    folder = state_folder / "unpacked"
    try:
        # As private as the engine would make it, since its token goes there.
        state_folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        node = _unpack(ARCHIVES / f"node-{platform}.zip", folder) / ("node.exe" if platform == "win-x64" else "node")
        if not os.access(node, os.X_OK):
            node.chmod(0o755)
        engine = _unpack(ARCHIVES / "engine.zip", folder)
    except (zipfile.BadZipFile, zlib.error) as error:
        raise EngineUnavailable(f"The engine in {ARCHIVES} is damaged: {error}. Install the package again.") from None
    except OSError as error:
        raise EngineUnavailable(
            f"Cannot unpack the engine into {folder}: {error}. "
            "It needs 150 MB there; LAYERWRIGHT_HOME names another folder."
        ) from None
    _remove_unused(folder)
    return [str(node), str(engine / "build/engine/cli/main.js")]


def _unpack(path: Path, folder: Path) -> Path:
    """Writes only what is missing, which also mends a copy that was interrupted or partly deleted."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        contents = "".join(f"{member.filename} {member.CRC}\n" for member in members)
        copy = folder / f"{path.stem}-{hashlib.sha256(contents.encode()).hexdigest()[:12]}"
        for member in members:
            if not _is_whole(copy / member.filename, member):
                _extract(archive, member, copy / member.filename)
    os.utime(copy)
    return copy


def _is_whole(path: Path, member: zipfile.ZipInfo) -> bool:
    return path.is_file() and path.stat().st_size == member.file_size


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    """Another host may be doing the same, so a file gets its name only when it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(6).hex()}")
    try:
        with archive.open(member) as source, partial.open("wb") as target:
            shutil.copyfileobj(source, target)
        rename_patiently(partial, path)
    except OSError:
        # Windows does not replace a file that the other host's engine has open.
        if not _is_whole(path, member):
            raise
    finally:
        partial.unlink(missing_ok=True)


def _remove_unused(folder: Path) -> None:
    for copy in folder.iterdir():
        with contextlib.suppress(OSError):
            is_ours = re.fullmatch(r"(engine|node-.+)-[0-9a-f]{12}", copy.name)
            if is_ours and time.time() - copy.stat().st_mtime > _KEEP_SECONDS:
                shutil.rmtree(copy)
