"""Saves the outcome in its first argument into its second, with renames spoilt as `faulty-rename.js` spoils them."""

import base64
import errno
import itertools
import json
import math
import os
import signal
import sys
import time
from pathlib import Path

fault = json.loads(os.environ.get("RENAME_FAULT", "{}"))
counter, replace = itertools.count(1), os.replace


def faulty_replace(source, target):
    if "does" in fault and fault.get("from", 1) <= next(counter) <= fault.get("to", math.inf):
        print("spoilt", file=sys.stderr, flush=True)
        if fault["does"] == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if fault["does"] != "wait":
            raise OSError(getattr(errno, fault["does"]), f"injected {fault['does']}")
        while not Path(fault["until"]).exists():
            time.sleep(0.01)
    replace(source, target)


os.replace = faulty_replace
sys.path.insert(0, str(Path(__file__).parents[2] / "host-adapters"))
from layerwright import save  # noqa: E402

outcome = json.loads(sys.argv[1])
files = {name: base64.b64encode(text.encode()).decode() for name, text in outcome["files"].items()}
save({**outcome["result"], "files": files}, sys.argv[2])
