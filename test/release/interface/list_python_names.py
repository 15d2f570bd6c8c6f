"""Prints, for `doors.js`, each name without a leading underscore in the package that lies in the given folder."""

import ast
import importlib
import importlib.machinery
import inspect
import json
import pkgutil
import re
import sys
import types

HOSTS = {"Rhino", "Grasshopper", "System", "Eto", "scriptcontext", "cura", "UM", "PyQt5", "PyQt6", "numpy"}
PROTOCOLS = {"__enter__", "__exit__", "__call__", "__iter__"}


class Anything(type):
    """A host's class, which has whatever is asked of it."""

    def __getattr__(cls, name):
        return host_class(name)


def host_class(name):
    if name.startswith("_"):
        raise AttributeError(name)
    return Anything(name, (), {"__init__": lambda *_, **__: None})


class AbsentHosts:
    """Lets a module be imported without its host."""

    def find_spec(self, name, *_):
        return importlib.machinery.ModuleSpec(name, self, is_package=True) if name.split(".")[0] in HOSTS else None

    def create_module(self, spec):
        return types.ModuleType(spec.name)

    def exec_module(self, module):
        module.__getattr__ = host_class


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("layerwright")


def parameters_of(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(parameters, 1):
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind)
        if stars:
            yield f"{name} {stars}", []
        else:
            traits = ["required" if each.default is each.empty else "optional"]
            traits += [] if each.kind is each.KEYWORD_ONLY else [f"in place {place}"]
            traits += [] if each.kind is each.POSITIONAL_ONLY else ["by name"]
            yield f"{name} {each.name}", traits


def members_of(name, cls):
    own = [base for base in cls.__mro__ if is_ours(base)]
    makers = [getattr(cls, key) for key in ("__init__", "__new__") if any(key in vars(base) for base in own)]
    # Only we make a method's outcome, so it may gain a field.
    if makers and not {"Plan", "Saved"} & {base.__name__ for base in own}:
        yield from parameters_of(name, cls if makers[0] is cls.__new__ else makers[0])
    keys = {key for base in own for key in (*vars(base), *vars(base).get("__annotations__", ()))}
    for base in own:
        keys.update(re.findall(r"\bself\.(\w+)(?:: [^=\n]+)? = ", inspect.getsource(base)))
    for key in sorted(key for key in keys if not key.startswith("_") or key in PROTOCOLS):
        member = getattr(cls, key, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield f"{name}.{key}", ["method" if is_method else "attribute"]
        if is_method and key not in PROTOCOLS:
            yield from parameters_of(f"{name}.{key}", member)


def entries_of(name, value):
    if inspect.isclass(value) and is_ours(value):
        bases = [base for base in value.__mro__[1:] if is_ours(base) or base in (Exception, tuple)]
        yield name, ["class", *(f"a kind of {base.__name__}" for base in bases)]
        yield from members_of(name, value)
    elif inspect.isfunction(value) and is_ours(value):
        yield name, ["function"]
        yield from parameters_of(name, value)
    else:
        yield name, []


def defined_in(module):
    names = set()
    for node in ast.parse(inspect.getsource(module)).body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        names.update([getattr(node, "name", None), *(getattr(target, "id", None) for target in targets)])
    return names


def list_module(module, all_exported):
    """A name that a module only imports is no promise, but it does keep one: that is how a function may move."""
    yield {"name": module.__name__}
    defined, exported = defined_in(module), getattr(module, "__all__", ())
    for key, value in vars(module).items():
        if key.startswith("_") or inspect.ismodule(value):
            continue
        is_exported, is_own = key in exported, key in defined and type(value).__name__ != "TypeVar"
        (name, traits), *members = entries_of(f"{module.__name__}.{key}", value)
        yield {"name": name, "traits": traits + ["in __all__"] * is_exported, "promised": is_own or is_exported}
        # Members are listed once, under the name by which users know them.
        promised = is_exported or (is_own and id(value) not in all_exported)
        yield from ({"name": name, "traits": traits, "promised": promised} for name, traits in members)


sys.meta_path.insert(0, AbsentHosts())
sys.path.insert(0, sys.argv[1])
package = importlib.import_module("layerwright")
names = [each.name for each in pkgutil.walk_packages(package.__path__, "layerwright.") if "._" not in each.name]
modules = [package, *map(importlib.import_module, names)]
all_exported = {id(getattr(module, key)) for module in modules for key in getattr(module, "__all__", ())}
print(json.dumps([entry for module in modules for entry in list_module(module, all_exported)]))
