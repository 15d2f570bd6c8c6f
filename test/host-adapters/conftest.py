import contextlib
import json
import os
import signal
import time
from pathlib import Path

import pytest

BIN = Path(__file__).parents[2] / "build/engine/cli/main.js"


class Home:
    """A state folder of the test's own."""

    def __init__(self, folder):
        self.folder = folder
        self.file = folder / "engine.json"

    @property
    def pid(self):
        return json.loads(self.file.read_text())["pid"]


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = Home(tmp_path / "my état")
    home.folder.mkdir()
    monkeypatch.setenv("LAYERWRIGHT_HOME", str(home.folder))
    monkeypatch.setenv("LAYERWRIGHT_ENGINE", str(BIN))
    yield home
    with contextlib.suppress(OSError):
        os.kill(home.pid, signal.SIGTERM)


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "never came true"
            time.sleep(0.02)

    return wait


@pytest.fixture
def tiny():
    """Two bars at 45 degrees, of 200 cubic mm in all."""
    return {
        "domain": {"box": {"min": [0, 0, 0], "max": [10, 0, 20]}},
        "grid": {"divisions": [1, 0, 2]},
        "supports": [{"region": {"min": [0, 0, 0], "max": [0, 0, 20]}}],
        "loadCases": [[{"at": [10, 0, 10], "force": [0, 0, -1000]}]],
        "material": {"tension": 100, "compression": 100},
        "outputs": [],
    }


@pytest.fixture
def slow(tiny):
    return {**tiny, "grid": {"divisions": [48, 0, 96]}}
