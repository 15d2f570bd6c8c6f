"""Copies PyPI's stubs of RhinoCommon and Grasshopper into a folder, in a form that mypy can read.

They list each setter far from its getter, write static properties in a way that Python has dropped, and use keywords as
names. No member is added, and what the oldest Rhino that we claim may lack is left out.
"""

from __future__ import annotations

import re
import sys
import sysconfig
from pathlib import Path

from oldest_rhino import OlderApi

PACKAGES = ("Rhino", "Grasshopper", "GH_IO", "GH_Util")
DECORATORS = r"(?:    @\S+\n)*"


def repair_class(text: str) -> str:
    writable = set(re.findall(r"@(\w+)\.setter", text))
    text = re.sub(rf"{DECORATORS}    @\w+\.setter\n{DECORATORS}    def .*\n", "", text)

    def as_attribute(getter: re.Match[str]) -> str:
        name, receiver, kind = getter.groups()
        return f"    {name}: {kind}\n" if receiver == "cls" or name in writable else getter[0]

    return re.sub(
        rf"{DECORATORS}    @property\n{DECORATORS}    def (\w+)\((self|cls)\) -> (.*): \.\.\.\n", as_attribute, text
    )


def repair(text: str) -> str:
    text = re.sub(r"\bdef (None|True|False)\(", r"def \1_(", text)
    text = re.sub(r"(def __init__\(.*\)):", r"\1 -> None:", text)
    return "# mypy: ignore-errors\n" + "".join(map(repair_class, re.split(r"(?m)^(?=class )", text)))


def main(target: Path) -> None:
    installed = Path(sysconfig.get_path("purelib"))
    older = OlderApi({package: installed / f"{package}-stubs" for package in PACKAGES})
    for package in PACKAGES:
        for stub in (installed / package).rglob("*.pyi"):
            copy = target / stub.relative_to(installed)
            copy.parent.mkdir(parents=True, exist_ok=True)
            module = ".".join(stub.parent.relative_to(installed).parts)
            copy.write_text(repair(older.cut_down(module, stub.read_text(encoding="utf-8"))), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
