"""Describe what programs can rely on in a module, in a form that a later release can be held to."""

import ast
import dataclasses
import enum
import inspect

_LITERALS = (type(None), bool, int, float, str)


def signature_of(function):
    """The signature as source text, with no annotations. `...` is a default that is no literal."""
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty, default=_shown(parameter.default))
        for parameter in signature.parameters.values()
    ]
    bare = signature.replace(parameters=parameters, return_annotation=signature.empty)
    return str(bare).replace("Ellipsis", "...")


def _shown(default):
    is_plain = default is inspect.Parameter.empty or type(default) in _LITERALS
    return default if is_plain else ...


def describe(thing):
    """A signature for what is called, a value for an enum's member, and else nothing."""
    if isinstance(thing, enum.Enum):
        return f"= {thing.value!r}"
    if inspect.isclass(thing) and (issubclass(thing, enum.Enum | Exception) or _is_protocol(thing)):
        return ""
    return signature_of(thing) if callable(thing) else ""


def _is_protocol(kind):
    return getattr(kind, "_is_protocol", False)


def member(owner, name):
    """Like `getattr`, but a dataclass's field with no default counts too."""
    if dataclasses.is_dataclass(owner) and name in {f.name for f in dataclasses.fields(owner)}:
        return None
    return getattr(owner, name)


def breaks(released, current):
    """Say how a call that suits the signature `released` could go wrong with `current`."""
    old, new = _parameters(released), _parameters(current)
    faults = []
    for name, (position, default) in old.items():
        if name not in new:
            faults.append(f"{name} is gone")
            continue
        if position is not None and new[name][0] != position:
            faults.append(f"{name} has moved")
        if default is not None and new[name][1] != default:
            faults.append(f"{name} has another default")
    required = [name for name in new.keys() - old.keys() if new[name][1] is None]
    return faults + [f"{name} is new and has no default" for name in required]


def _parameters(signature):
    """Each parameter's position, if it has one, and its default's text, if it has one."""
    arguments = ast.parse(f"def f{signature}: pass").body[0].args
    positional = arguments.posonlyargs + arguments.args
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    rows = [*zip(positional, range(len(positional)), defaults, strict=True)]
    rows += [(a, None, d) for a, d in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)]
    found = {a.arg: (position, default and ast.unparse(default)) for a, position, default in rows}
    stars = {"*": arguments.vararg, "**": arguments.kwarg}
    return found | {star: (None, "()") for star, is_there in stars.items() if is_there}
