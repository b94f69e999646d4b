"""What programs may be written against, as lines that a later release must still have."""

import inspect
import typing
from importlib import import_module

from celery import Task
from django.apps import apps
from django.core.management import find_commands, load_command_class
from django.urls import URLResolver, get_resolver

from analysis import tasks
from analysis.recompute import refresh
from analysis.season import Result
from escapement import management
from fieldforms.sync import Sender, Submission, record

LIBRARY = ("analysis.stats", "analysis.season", "analysis.simulation")


def interface():
    parts = (_callables(), _models(), _tasks(), _flags(), _routes(), _keys("result", Result))
    return {line for part in parts for line in part}


def _callables():
    for package in map(import_module, LIBRARY):
        for name in package.__all__:
            yield from _usage(f"{package.__name__}.{name}", getattr(package, name))
    for thing in record, Sender, Submission:
        yield from _usage(f"fieldforms.sync.{thing.__name__}", thing)
    yield from _usage("analysis.recompute.refresh", refresh)


def _usage(name, thing):
    yield name
    if not callable(thing) or typing.is_typeddict(thing) or typing.get_origin(thing):
        return
    if inspect.isclass(thing):
        yield from (f"{name}.{member}" for member in vars(thing) if not member.startswith("_"))
        if issubclass(thing, BaseException):
            return
    for place, argument in enumerate(inspect.signature(thing).parameters.values(), 1):
        yield f"{name}({argument.name})"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name}) is argument {place}"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}) is optional"


def _models():
    for app in "analysis", "fieldforms":
        for model in apps.get_app_config(app).get_models():
            yield from (f"model {model._meta.label}.{field.name}" for field in model._meta.fields)


def _tasks():
    return (f"task {each.name}" for each in vars(tasks).values() if isinstance(each, Task))


def _flags():
    for name in find_commands(management.__path__[0]):
        parser = load_command_class("escapement", name).create_parser("escapement", name)
        for action in parser._actions:
            yield from (f"command {name} {flag}" for flag in action.option_strings or [action.dest])


def _routes(patterns=None, above="/"):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from _routes(each.url_patterns, f"{above}{each.pattern}")
        else:
            yield f"route {above}{each.pattern}"


def _keys(path, shape):
    if typing.is_typeddict(shape):
        for key, inner in typing.get_type_hints(shape).items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", inner)
    for inner in typing.get_args(shape):
        yield from _keys(path, inner)
