"""What a call can raise. Each message is fit to show to a user."""

from __future__ import annotations

from typing import Any


class LayerwrightError(Exception):
    """`code` is the JSON-RPC error code and `path` the field at fault, where there is one."""

    def __init__(self, message: str, code: int | None = None, path: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.path = path


class BadInput(LayerwrightError):
    """A field or a file is wrong."""


class NoPlan(LayerwrightError):
    """The input is well formed, but no valid plan exists. The message says what to relax."""


class Cancelled(LayerwrightError):
    """The caller stopped the job."""


class EngineUnavailable(LayerwrightError):
    """The engine could not be found, started or reached."""


_BY_CODE = {-32600: BadInput, -32601: BadInput, -32602: BadInput, -32001: NoPlan, -32800: Cancelled}


def from_response(error: dict[str, Any]) -> LayerwrightError:
    kind = _BY_CODE.get(error["code"], LayerwrightError)
    return kind(error["message"], error["code"], error.get("data", {}).get("path"))
