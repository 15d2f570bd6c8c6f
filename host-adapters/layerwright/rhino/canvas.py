"""Running a Grasshopper component. A job works in the background, and expires its component when it is done."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import Grasshopper
from Grasshopper.Kernel import GH_Component, GH_Document, GH_RuntimeMessageLevel
from Grasshopper.Kernel.Data import GH_Path
from Rhino import RhinoApp
from System import Action

from ..errors import Cancelled, EngineUnavailable, LayerwrightError
from . import components
from .digest import digest
from .frame import millimetres_per_unit
from .job import Job, Running
from .parts import listed
from .plan import Plan, Saved

_DELAY_MILLISECONDS = 5


@dataclass
class _Memory:
    """A component runs once per item of its inputs, and each run has a job of its own."""

    component: GH_Component
    jobs: dict[int, tuple[Any, Running[Any]]] = field(default_factory=dict)
    runs: int = 0

    def forget(self, run: int) -> None:
        if run in self.jobs:
            self.jobs.pop(run)[1].cancel.set()


_memories: dict[tuple[str, int], _Memory] = {}


def solve(component: GH_Component, function: str, inputs: dict[str, Any], outputs: list[str]) -> list[Any]:
    """Gives a value for each output: the result itself for a lone one, else the field of its name."""
    run = max(0, component.RunCount - 1)
    memory = _recall(component, run)
    try:
        value = _value_of(memory, run, function, inputs)
    except Cancelled:
        memory.forget(run)
        value = None
    except LayerwrightError as error:
        component.AddRuntimeMessage(GH_RuntimeMessageLevel.Error, str(error))
        # Any other error would only come again, but a missing engine may be there next time.
        if isinstance(error, EngineUnavailable):
            memory.forget(run)
        value = None
    component.Message = _caption(memory)
    for warning in value.warnings if isinstance(value, (Plan, Saved)) else []:
        component.AddRuntimeMessage(GH_RuntimeMessageLevel.Warning, warning)
    if len(outputs) == 1:
        return [value]
    return [None if value is None else _for_wire(getattr(value, name), run) for name in outputs]


def _recall(component: GH_Component, run: int) -> _Memory:
    for key, memory in list(_memories.items()):
        if memory.component.OnPingDocument() is None:
            for each in list(_memories.pop(key).jobs):
                memory.forget(each)
    # A document that is open twice has the same ids in both.
    key = (str(component.InstanceGuid), component.OnPingDocument().GetHashCode())
    memory = _memories.setdefault(key, _Memory(component))
    if run == 0:
        for stale in [each for each in memory.jobs if each >= memory.runs]:
            memory.forget(stale)
    memory.runs = run + 1
    return memory


def _value_of(memory: _Memory, run: int, function: str, wired: dict[str, Any]) -> Any:
    component = memory.component
    if function not in components.FUNCTIONS:
        raise LayerwrightError("This component is from a newer Layerwright. Update the installed one.")
    inputs = {name: _from_wire(value) for name, value in wired.items() if listed(value)}
    missing = components.missing_inputs(function, inputs)
    if missing:
        memory.forget(run)
        component.AddRuntimeMessage(GH_RuntimeMessageLevel.Warning, f"Waiting for {', '.join(missing)}.")
        return None

    key = [digest(inputs), millimetres_per_unit()]
    if run not in memory.jobs or memory.jobs[run][0] != key:
        memory.forget(run)
        made = components.call(function, inputs)
        if not isinstance(made, Job):
            return made
        memory.jobs[run] = key, Running(made, lambda running: _on_window_thread(memory, running))
    running = memory.jobs[run][1]
    return running.outcome() if running.done.is_set() else None


def _from_wire(value: Any) -> Any:
    return (
        listed(value)
        if isinstance(value, list) or (hasattr(value, "GetEnumerator") and not isinstance(value, str))
        else value
    )


def _for_wire(value: Any, run: int) -> Any:
    """Grasshopper takes a list as it is, but a list of lists only as a tree."""
    if not (isinstance(value, list) and value and isinstance(value[0], list)):
        return value
    # The stubs leave out generic classes.
    tree = Grasshopper.DataTree[object]()  # type: ignore[attr-defined]
    for index, branch in enumerate(value):
        path = GH_Path(run).AppendElement(index)
        tree.EnsurePath(path)
        for item in branch:
            tree.Add(item, path)
    return tree


def _caption(memory: _Memory) -> str:
    busy = [running for _, running in memory.jobs.values() if not running.done.is_set()]
    return f"{busy[0].message} {int(100 * busy[0].fraction)}%" if busy else ""


def _on_window_thread(memory: _Memory, running: Running[Any]) -> None:
    component = memory.component

    def expire(_document: GH_Document) -> None:
        component.ExpireSolution(False)

    def update() -> None:
        document = component.OnPingDocument()
        if document is None or component.Locked:
            running.cancel.set()
            for run in [run for run, (_, each) in memory.jobs.items() if each is running]:
                memory.forget(run)
        component.Message = _caption(memory)
        component.OnDisplayExpired(True)
        if running.done.is_set() and not running.cancel.is_set():
            # A component must not be expired during a solution, so the document picks the moment.
            callback = GH_Document.GH_ScheduleDelegate(expire)  # type: ignore[attr-defined]  # The stubs unnest it.
            document.ScheduleSolution(_DELAY_MILLISECONDS, callback)

    # The stubs know neither that an Action is a Delegate, nor that a `params` argument may be left out.
    RhinoApp.InvokeOnUiThread(Action(update))  # type: ignore[arg-type, call-arg]
