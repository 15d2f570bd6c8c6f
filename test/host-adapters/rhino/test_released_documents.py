"""A saved document embeds its components' scripts, so those of each pinned release must run on today's package."""

import gzip
import json
from pathlib import Path

import pytest
from archives import read_xml
from canvas import run_document

STORED = sorted(Path(__file__).parents[2].glob("release/*/grasshopper/*.ghx.gz"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parents[1].name}-{path.name}")
def test_a_stored_document_runs_from_its_sliders_to_its_report(home, tmp_path, path):
    typed = {"folder": str(tmp_path), "write": True, "gcode": str(path.parents[1] / "inputs/two-parts.gcode")}
    ran = run_document(read_xml(gzip.decompress(path.read_bytes()))["Definition"], typed)
    messages = [message for component, _ in ran.values() if component for message in component.messages]
    assert [text for level, text in messages if level == "Error"] == []
    assert ran["summary"][1] and Path(ran["Save"][1].report[0]).is_file()
    method = json.loads((tmp_path / "result.json").read_text())["method"]
    assert method == path.name.split(".")[0].replace("-", ".")
