"""Times calls from the Python client to an engine that is already running."""

import json
import os
import statistics
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "host-adapters"))
os.environ["LAYERWRIGHT_ENGINE"] = str(ROOT / "build/engine/cli/main.js")

from layerwright import Engine  # noqa: E402

params = json.loads(sys.argv[1])
times = []
with Engine.connect(idle_exit=1) as engine:
    for _ in range(300):
        start = time.perf_counter()
        engine.call("truss.optimize", params)
        times.append(time.perf_counter() - start)
print(json.dumps({"seconds": statistics.median(times[100:])}))
