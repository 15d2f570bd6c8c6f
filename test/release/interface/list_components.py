"""Prints, for `doors.js`, the components and command scripts among the files of an installed Rhino package."""

import base64
import json
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "host-adapters/rhino"))
from archives import read_binary


def entries_of(path):
    outer = read_binary(path.read_bytes())
    inner = read_binary(outer["Object"])
    name, source = outer["Name"], base64.b64decode(inner["Script"]["Text"]).decode()
    # A saved document keeps this script, and so goes on calling this function with these keys.
    (call,) = re.findall(r'ghenv\.Component,\s+"(\w+)"', source)
    keys = {port: key for key, port in re.findall(r'"([\w.]+)": (\w+),', source)}
    yield {"name": name, "traits": [f"GUID {outer['InstanceGuid']}", f"base {outer['BaseID']}", f"calls {call}"]}
    for side, chunk in (("in", "InputParam"), ("out", "OutputParam")):
        earlier = []
        for port in inner["ParameterData"].get(chunk, []):
            traits = [f"GUID {port['InstanceGuid']}", *earlier[-1:]]
            if side == "in":
                traits += ["list" if port["ScriptParamAccess"] else "item", f"passed as {keys[port['Name']]}"]
            yield {"name": f"{name} {side}/{port['Name']}", "traits": traits, "implied": list(earlier)}
            earlier.append(f"after {port['Name']}")


paths = [Path(argument) for argument in sys.argv[1:]]
components = [entry for path in paths if path.suffix == ".ghuser" for entry in entries_of(path)]
scripts = [{"name": f"command {path.stem}"} for path in paths if path.match("scripts/*.py")]
print(json.dumps(components + scripts))
