"""A run's files in place of the last run's. It does as `engine/jobs/output-folder.ts`, and has the same tests."""

from __future__ import annotations

import contextlib
import errno
import itertools
import os
from pathlib import Path
from typing import Callable, Iterator

from .receipt import RECEIPT_FILE, earlier_files, holds, receipt_for
from .renaming import rename_patiently
from .staging import await_turn, staging_in

_Move = Callable[[Path, Path], None]


def fill_folder(folder: Path, contents: dict[str, bytes], is_input: Callable[[Path], bool]) -> list[str]:
    """Puts the files in place in their order: all, or none and the folder as it was.

    Gives what the user should know about files of their own. An input counts as theirs.
    """
    # The receipt goes first, so that it covers whatever a run that is killed has put in place.
    contents = {RECEIPT_FILE: receipt_for(contents), **contents}
    created = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with staging_in(folder) as staging:
            for name, content in contents.items():
                (staging / name).write_bytes(content)
            await_turn(staging)
            with _all_or_none() as move:
                warnings = _make_room(staging, contents, is_input, move)
                for name in contents:
                    move(staging / name, folder / name)
    except BaseException:
        with contextlib.suppress(OSError):
            for each in created:
                each.rmdir()
        raise
    return warnings


def _make_room(staging: Path, contents: dict[str, bytes], is_input: Callable[[Path], bool], move: _Move) -> list[str]:
    """Nothing of the user's goes into `staging`, even for a moment: that is removed if this run is killed."""
    folder = staging.parent

    def is_there(name: str) -> bool:
        return os.path.lexists(folder / name)

    def discard(name: str) -> None:
        move(folder / name, staging / f"{name}.replaced")

    for name in contents:
        if (folder / name).is_dir() and not (folder / name).is_symlink():
            raise IsADirectoryError(errno.EISDIR, f"{name} there is a folder", str(folder / name))
    earlier = {
        name: is_as_written for name, is_as_written in earlier_files(folder).items() if not is_input(folder / name)
    }
    for name in filter(earlier.get, earlier):
        discard(name)

    warnings = []
    for name in filter(is_there, contents):
        path = folder / name
        if name == RECEIPT_FILE or (holds(path, contents[name]) and not is_input(path)):
            discard(name)
            continue
        choices = (f"{path.stem}.kept{f'-{n}' if n > 1 else ''}{path.suffix}" for n in itertools.count(1))
        kept = next(each for each in choices if not is_there(each) and each not in contents)
        move(path, folder / kept)
        warnings.append(f"The {name} that was in {folder} may be your own work, so it is kept as {kept}.")
    for name in filter(is_there, earlier):
        warnings.append(f"{name} in {folder} is no part of this result. It is left there, as you may have edited it.")
    return warnings


@contextlib.contextmanager
def _all_or_none() -> Iterator[_Move]:
    moves = []

    def move(source: Path, target: Path) -> None:
        rename_patiently(source, target)
        moves.append((source, target))

    try:
        yield move
    except BaseException:
        for source, target in reversed(moves):
            with contextlib.suppress(OSError):
                rename_patiently(target, source)
        raise
