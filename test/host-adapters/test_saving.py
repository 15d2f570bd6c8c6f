"""What only Python has. `test/engine/jobs/output-folder.test.js` puts the shared cases to both.

No test runs on Windows: its error is injected.
"""

import ast
import os
import zipfile
from pathlib import Path

import pytest

from layerwright import Engine, carried, input_file, save, settings
from layerwright.remote import Remote

PACKAGE = Path(__file__).parents[2] / "host-adapters/layerwright"


def outputs_in(folder):
    return sorted(path.name for path in folder.glob("[!.]*"))


def test_a_folder_loses_the_last_runs_files_but_not_one_that_was_read(home, tiny, tmp_path):
    out = tmp_path / "out"
    with Engine.connect() as engine:
        plan = save(engine.call("truss.optimize", {**tiny, "outputs": ["stl", "html"]}), out)
        content = plan.read_bytes()
        oriented = engine.call("truss.orient", {"plan": input_file(plan), "outputs": []})
    with pytest.warns(UserWarning, match=r"kept as result\.kept\.json"):
        save(oriented, out)
    save({**oriented, "summary": "Another."}, out)
    assert outputs_in(out) == ["result.json", "result.kept.json"]
    assert (out / "result.kept.json").read_bytes() == content


@pytest.fixture
def refusals(monkeypatch):
    left, replace = [PermissionError(13, "The process cannot access the file")] * 3, os.replace

    def refuse_at_first(source, target):
        if left:
            raise left.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_at_first)
    return left


def test_the_engines_address_is_saved_although_its_file_is_in_use_for_a_moment(home, refusals):
    remote = Remote.parse("127.0.0.1:7420", "t" * 32)
    settings.save_remote("cura", remote)
    assert settings.load_remote("cura") == remote and not refusals


def test_the_carried_engine_is_unpacked_although_a_scanner_has_it_open(tmp_path, monkeypatch, refusals):
    for archive, name in (("engine", "build/engine/cli/main.js"), (f"node-{carried.usable_platforms()[0]}", "node")):
        with zipfile.ZipFile(tmp_path / f"{archive}.zip", "w") as file:
            file.writestr(name, archive)
    monkeypatch.setattr(carried, "ARCHIVES", tmp_path)
    _, script = carried.carried_command(tmp_path / "state")
    assert Path(script).read_text() == "engine" and not refusals


def is_rename(node):
    if isinstance(node, ast.ImportFrom):
        return node.module in ("os", "shutil") and any(
            each.name in ("rename", "replace", "move") for each in node.names
        )
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Attribute):
        return False
    owner, name = getattr(node.func.value, "id", ""), node.func.attr
    # A string's `replace` takes two arguments, and a path's one.
    is_replace = name == "replace" and owner != "dataclasses" and (owner == "os" or len(node.args) == 1)
    return is_replace or name in ("rename", "renames") or (owner, name) == ("shutil", "move")


def test_the_package_renames_in_one_place():
    sources = [*PACKAGE.rglob("*.py"), *(PACKAGE.parents[1] / "plugins").rglob("*.py")]
    renaming = [path.name for path in sources if any(map(is_rename, ast.walk(ast.parse(path.read_bytes()))))]
    assert renaming == ["renaming.py"], "Use rename_patiently, which waits for a file in use."
