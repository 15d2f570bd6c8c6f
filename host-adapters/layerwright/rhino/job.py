"""One call of the engine, in the steps that Rhino's threads need."""

from __future__ import annotations

import copy
import re
import threading
from dataclasses import dataclass
from typing import Any, Callable, Generic, Iterator, Mapping, TypeVar

from ..connection import ProgressHandler
from ..errors import BadInput, LayerwrightError, NoPlan
from ..settings import connect
from .frame import Frame

T = TypeVar("T")

#: Values by a job field's path, such as "travel.lift". Lengths are in the document's units.
Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Job(Generic[T]):
    """It is made on the window's thread, from copies of the geometry, and may then run on any."""

    method: str
    frame: Frame
    #: Gives the params that come from geometry and files, which can take a while.
    make_params: Callable[[], dict[str, Any]]
    settings: Settings
    finish: Callable[[dict[str, Any]], T]

    def run(self, on_progress: ProgressHandler, cancel: threading.Event, keep_best: threading.Event) -> T:
        params = self.make_params()
        with connect("rhino") as engine:
            methods = engine.call("rpc.discover", cancel=cancel)["methods"]
            fields: list[Any] = next((method["params"] for method in methods if method["name"] == self.method), [])
            schema = {"properties": {field["name"]: field["schema"] for field in fields}}
            for name, field in schema["properties"].items():
                if "carries" in field and "files" in params.get(name, {}):
                    params[name] = _with_carried_files(params[name], field["carries"])
            for path, value in self.settings.items():
                if value is not None:
                    _set(params, schema, path.split("."), value, self.frame.scale)
            try:
                result = engine.call(self.method, params, on_progress, cancel=cancel, finish=keep_best)
            except (BadInput, NoPlan) as error:
                raise type(error)(self.explain(str(error)), error.code, error.path) from None
        return self.finish({**result, "warnings": [self.explain(warning) for warning in result["warnings"]]})

    def explain(self, message: str) -> str:
        return message + self.frame.note() if re.search(r"\bmm\b|\[-?[\d.]+, ", message) else message


def _with_carried_files(result: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    """The engine's schema says which of a result's files it needs back. The others are most of a result's size."""

    def names_in(value: Any) -> Iterator[str]:
        if isinstance(value, dict):
            for key, child in value.items():
                yield from [child["file"]] if key in keys else names_in(child)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for item in value:
                yield from names_in(item)

    names = set(names_in(result))
    return {**result, "files": {name: content for name, content in result["files"].items() if name in names}}


def _set(params: dict[str, Any], schema: dict[str, Any], keys: list[str], value: Any, scale: float) -> None:
    """The engine's own schema says which fields are lengths. A key that it does not know is left for it to refuse."""
    field = schema.get("properties", {}).get(keys[0], {})
    if len(keys) > 1:
        _set(params.setdefault(keys[0], {}), field, keys[1:], value, scale)
    else:
        # A copy, since a later path may reach into it.
        params[keys[0]] = _scaled(value, scale) if field.get("unit") == "mm" else copy.copy(value)


def _scaled(value: Any, scale: float) -> Any:
    if isinstance(value, (list, tuple)):
        return [_scaled(item, scale) for item in value]
    return round(value * scale, 9) if isinstance(value, (int, float)) else value


class Running(Generic[T]):
    """A job on a thread of its own. `on_change` is called on that thread, at each report and at the end."""

    def __init__(self, job: Job[T], on_change: Callable[[Running[T]], None]) -> None:
        self.cancel = threading.Event()
        self.keep_best = threading.Event()
        self.done = threading.Event()
        self.fraction = 0.0
        self.message = "Starting"
        self._outcome: list[T] = []
        self._error: Exception = LayerwrightError("The job has not ended.")
        self._on_change = on_change
        threading.Thread(target=self._work, args=(job,), name="layerwright-job", daemon=True).start()

    def outcome(self) -> T:
        """Once it is done: the result, or else the error is raised."""
        if not self._outcome:
            raise self._error
        return self._outcome[0]

    def _work(self, job: Job[T]) -> None:
        try:
            self._outcome.append(job.run(self._report, self.cancel, self.keep_best))
        except Exception as error:
            self._error = error
        self.done.set()
        self._on_change(self)

    def _report(self, fraction: float, message: str) -> None:
        self.fraction, self.message = fraction, message
        self._on_change(self)
