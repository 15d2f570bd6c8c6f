"""The Python client of the Layerwright engine.

    with Engine.connect() as engine:
        result = engine.call("truss.optimize", params)
    save(result, "out")

Cura and Rhino each get a copy of this package and neither can run pip, so it uses only
the standard library, runs on Python 3.8, and imports itself relatively.
"""

from .client import Engine
from .columns import Columns, read_columns
from .errors import BadInput, Cancelled, EngineUnavailable, LayerwrightError, NoPlan
from .files import file_bytes, input_file, save

__all__ = [
    "BadInput",
    "Cancelled",
    "Columns",
    "Engine",
    "EngineUnavailable",
    "LayerwrightError",
    "NoPlan",
    "file_bytes",
    "input_file",
    "read_columns",
    "save",
]
