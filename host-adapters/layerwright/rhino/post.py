"""`toolpath.post`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from ..errors import BadInput
from ..files import file_bytes
from .job import Job, Settings
from .machine import Machine, machine_params
from .plan import Plan
from .toolpath import Toolpath
from .waiting import waits


@dataclass(frozen=True, repr=False)
class Program(Plan):
    """`save` writes its files. All is in the machine's own mm and degrees."""

    #: The text of each file. The first is the one to start.
    program: list[str]
    names: list[str]
    seconds: float
    #: The length of filament or wire.
    feedstock: float
    #: A line for each axis, with the range that it uses.
    axes: list[str]
    #: As JSON with every field filled in, to edit and give back.
    machine_file: str


@waits
def post_toolpath(
    toolpath: Toolpath,
    machine: Machine,
    name: str | None = None,
    dry_run: bool | None = None,
    settings: Settings | None = None,
) -> Job[Program]:
    """A result of `slice_toolpath` as G-code or KRL. The part is put in the middle of the machine's plate.

    `machine` is a preset's name, a machine file's path, or its content as text or as a dict. Its lengths are in mm.
    `settings` takes any other field of `toolpath.post` by its path, such as {"turn": 90}.
    """
    if not isinstance(toolpath, Toolpath):
        raise BadInput(f"toolpath: expected a plan from Slice, but found {type(toolpath).__name__}.")
    frame = toolpath.frame

    def make_params() -> dict[str, Any]:
        return {"toolpath": toolpath._to_post(), **machine_params(machine)}

    def finish(result: dict[str, Any]) -> Program:
        return Program(
            result,
            frame,
            {},
            result["summary"],
            program=[file_bytes(result, each["text"]).decode() for each in result["programs"]],
            names=[each["name"] for each in result["programs"]],
            seconds=result["seconds"],
            feedstock=result["feedstock"],
            axes=[f"{axis['name']}: {axis['min']:.1f} to {axis['max']:.1f}" for axis in result["axes"]],
            machine_file=json.dumps(result["machine"], indent=2, ensure_ascii=False),
        )

    return Job("toolpath.post", frame, make_params, {"name": name, "dryRun": dry_run, **(settings or {})}, finish)
