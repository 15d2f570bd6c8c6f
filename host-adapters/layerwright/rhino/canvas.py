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
    #: The costly outputs that were left empty, since nothing was wired to them.
    withheld: set[str] = field(default_factory=set)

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
    costly = value._COSTLY if isinstance(value, Plan) else ()
    withheld = {name for name in outputs if name in costly and not _is_wired(component, name)}
    _watch_for_wires(memory, withheld)
    return [None if value is None or name in withheld else _for_wire(getattr(value, name), run) for name in outputs]


def _is_wired(component: GH_Component, output: str) -> bool:
    """An output that cannot be found by its name counts as wired."""
    index = component.Params.IndexOfOutputParam(output)
    return index < 0 or len(list(list(component.Params.Output)[index].Recipients)) > 0


def _watch_for_wires(memory: _Memory, withheld: set[str]) -> None:
    """A new wire solves only the component that it leads to. So this one looks for any after each solution."""
    component, is_watching = memory.component, bool(memory.withheld)
    memory.withheld |= withheld
    if is_watching or not withheld:
        return
    # The stubs have no events, only their add_ and remove_ methods.
    document: Any = component.OnPingDocument()

    def look(_sender: object, _event: object) -> None:
        is_placed = component.OnPingDocument() is not None
        if is_placed and not any(_is_wired(component, name) for name in memory.withheld):
            return
        document.SolutionEnd -= look
        memory.withheld.clear()
        if is_placed:
            _solve_again(component)

    document.SolutionEnd += look


def _solve_again(component: GH_Component) -> None:
    """A component must not be expired during a solution, so the document picks the moment."""

    def expire(_document: GH_Document) -> None:
        component.ExpireSolution(False)

    callback = GH_Document.GH_ScheduleDelegate(expire)  # type: ignore[attr-defined]  # The stubs unnest it.
    component.OnPingDocument().ScheduleSolution(_DELAY_MILLISECONDS, callback)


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

    def update() -> None:
        if component.OnPingDocument() is None or component.Locked:
            running.cancel.set()
            for run in [run for run, (_, each) in memory.jobs.items() if each is running]:
                memory.forget(run)
        component.Message = _caption(memory)
        component.OnDisplayExpired(True)
        if running.done.is_set() and not running.cancel.is_set():
            _solve_again(component)

    # The stubs know neither that an Action is a Delegate, nor that a `params` argument may be left out.
    RhinoApp.InvokeOnUiThread(Action(update))  # type: ignore[arg-type, call-arg]
