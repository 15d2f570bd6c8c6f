"""Turns a function that describes a job into one that runs it, as a script expects."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Callable, TypeVar

import scriptcontext
from Rhino import RhinoApp
from Rhino.UI import StatusBar

from ..errors import Cancelled
from .job import Job, Running

T = TypeVar("T")
if TYPE_CHECKING:
    from typing_extensions import ParamSpec

    Arguments = ParamSpec("Arguments")

_POLL_SECONDS = 0.03


def waits(describe: Callable[Arguments, Job[T]]) -> Callable[Arguments, T]:
    """A component must not wait, and takes the job itself from the result's `__wrapped__`."""

    @functools.wraps(describe)
    def run(*arguments: Arguments.args, **named: Arguments.kwargs) -> T:
        running = Running(describe(*arguments, **named), lambda _: None)
        StatusBar.ShowProgressMeter(0, 100, "Layerwright", True, True)
        try:
            while not running.done.wait(_POLL_SECONDS):
                # Before Rhino 8.6, a meter's label cannot be changed.
                StatusBar.SetMessagePane(running.message)
                StatusBar.UpdateProgressMeter(int(100 * running.fraction), True)
                RhinoApp.Wait()
                if scriptcontext.escape_test(False):
                    if running.keep_best.is_set() or running.fraction == 0:
                        raise Cancelled("The job was cancelled.")
                    running.keep_best.set()
                    # Rhino remembers Esc until it is reset, and only a second one is to cancel.
                    scriptcontext.escape_test(False, True)
            return running.outcome()
        finally:
            running.cancel.set()
            StatusBar.HideProgressMeter()
            StatusBar.ClearMessagePane()

    return run
