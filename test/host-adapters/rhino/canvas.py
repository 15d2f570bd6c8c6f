"""The least of Grasshopper that runs a script component."""

import base64
import itertools
import uuid
from types import SimpleNamespace

from stand_in import Tree, window_thread


class Event(list):
    def __iadd__(self, handler):
        return Event([*self, handler])

    def __isub__(self, handler):
        return Event(each for each in self if each is not handler)


DOCUMENT = SimpleNamespace(
    GetHashCode=lambda: 1, ScheduleSolution=lambda _delay, callback: callback(DOCUMENT), SolutionEnd=Event()
)
INTEGER = "48d01794-d3d8-4aef-990e-127168822244"


class DotNetList:
    """Not a Python list, as in some versions of Rhino."""

    def __init__(self, items):
        self.GetEnumerator = items.__iter__

    def __iter__(self):
        return self.GetEnumerator()


class Component:
    def __init__(self, container):
        self.source = base64.b64decode(container["Script"]["Text"]).decode()
        self.inputs, self.outputs = (container["ParameterData"][kind] for kind in ("InputParam", "OutputParam"))
        self.InstanceGuid, self.Locked, self.Message, self.document = uuid.uuid4(), False, "", DOCUMENT
        self.captions, self.messages, self.is_expired = [], [], False
        names = [port["Name"] for port in self.outputs]
        ports = [SimpleNamespace(Name=name, Recipients=["a panel"]) for name in names]
        self.Params = SimpleNamespace(Output=ports, IndexOfOutputParam=names.index)

    def wire_only(self, *outputs):
        """At first, all outputs are wired. A change solves the components downstream, and not this one."""
        for port in self.Params.Output:
            port.Recipients = ["a panel"] if port.Name in outputs else []
        for handler in DOCUMENT.SolutionEnd:
            handler(DOCUMENT, None)

    def OnPingDocument(self):
        return self.document

    def AddRuntimeMessage(self, level, text):
        self.messages.append((level, text))

    def OnDisplayExpired(self, _redraw):
        self.captions.append(self.Message)

    def ExpireSolution(self, _recompute):
        self.is_expired = True

    def solve(self, **wired):
        """Runs the script once for each item of its longest item input, and gathers each output as a list."""
        assert set(wired) <= {port["Name"] for port in self.inputs}
        self.wired, self.messages, self.is_expired = wired, [], False
        given = {name: value if isinstance(value, list) else [value] for name, value in wired.items()}
        counts = [len(given.get(port["Name"], [])) for port in self.inputs if not port["ScriptParamAccess"]]
        results = {port["Name"]: [] for port in self.outputs}
        for run in range(max([1, *counts])):
            self.RunCount = run + 1
            scope = {"ghenv": SimpleNamespace(Component=self)}
            for port in self.inputs:
                items = [int(item) if port["TypeHintID"] == INTEGER else item for item in given.get(port["Name"], [])]
                one = items[min(run, len(items) - 1)] if items else None
                scope[port["Name"]] = DotNetList(items) if port["ScriptParamAccess"] else one
            exec(self.source, scope)
            for name, gathered in results.items():
                gathered += (
                    scope[name] if isinstance(scope[name], list) else [] if scope[name] is None else [scope[name]]
                )
        return SimpleNamespace(**results)

    def pump(self, until):
        while not until():
            window_thread.get(timeout=60)()

    def settle(self, **wired):
        """Solves, and again whenever the component asks for it, until it is at rest."""
        results = self.solve(**wired)
        # A job that ends during the solve leaves no caption, and no outcome until the next.
        while self.Message or not (self.messages or any(vars(results).values())):
            self.pump(lambda: self.is_expired)
            results = self.solve(**wired)
        return results


def branches(output):
    (tree,) = output
    assert isinstance(tree, Tree)
    return list(tree.branches.values())


def run_document(definition, overrides):
    """Gives each script's component and results by name. The objects of our examples stand in the order of the flow."""
    containers = [each["Container"] for each in definition["DefinitionObjects"]["Object"]]
    values, ran = {}, {}

    def wired(port):
        return list(itertools.chain.from_iterable(values[source] for source in port["Source"]))

    for container in containers:
        if "Script" in container:
            component = Component(container)
            results = component.settle(
                **{port["Name"]: wired(port) for port in component.inputs if port["SourceCount"]}
            )
            values.update({port["InstanceGuid"]: getattr(results, port["Name"]) for port in component.outputs})
            ran[container["Name"]] = component, results
        elif container["SourceCount"]:
            ran[container["NickName"]] = None, wired(container)
        else:
            own = (
                container["Slider"]["Value"]
                if "Slider" in container
                else container.get("UserText", container.get("ToggleValue"))
            )
            values[container["InstanceGuid"]] = [overrides.get(container["NickName"], own)]
    return ran
