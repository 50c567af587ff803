"""What programs written against a release may rely on, beside the API: one fact a line.

A fact is `OWNER VERB REST`. Programs break if a promise goes, or if a demand comes or tightens.
"""

import inspect
import pkgutil
import re
from argparse import Action
from importlib import import_module
from pathlib import Path

from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import URLResolver, get_resolver

import projections
from portal import __version__
from portal.celery import app
from portal.environment import VARIABLES
from projections.catalogue.registry import INPUT_KINDS, TABLES
from projections.catalogue.specs import Section
from projections.settings import Settings
from tests.paths import ROOT

_DEPLOYED = ("portal.wsgi.application", "portal.celery.app", "portal.settings.DATABASES")
_AT_LEAST = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_AT_MOST = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
# Until it is released, this release's new names may still change.
RECORDS = [
    record
    for record in sorted(Path(__file__).parent.glob("*/interface.txt"))
    if record.parent.name != __version__
]


def interface():
    """A Python name is public if an earlier release offered it, or if the docs list it."""
    offered = {fact.split()[0] for record in RECORDS for fact in facts_in(record)}
    public = offered | listed_in_docs()
    python = {fact for fact in _python() if fact.split()[0] in public}
    kinds = (_commands(), _settings(), _inputs(), _tables(), _deployment(), _routes(get_resolver()))
    return python.union(*kinds)


def facts_in(record):
    return set(record.read_text("utf-8").splitlines())


def listed_in_docs():
    """The dotted names under "Public Python names"."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    section = page.partition("## Public Python names")[2].partition("\n## ")[0]
    return set(re.findall(r"`((?:projections|portal)[\w.]+)`", section))


def breaches(recorded, current):
    owners = {fact.split()[0] for fact in recorded}
    gone = {f"gone: {fact}" for fact in recorded - current if fact.split()[1] != "demands"}
    return sorted(gone) + sorted(
        f"new: {fact}"
        for fact in current - recorded
        if fact.split()[1] == "demands"
        and fact.split()[0] in owners
        and not _loosens(fact, recorded)
    )


def _loosens(demand, recorded):
    start, _, value = demand.rpartition(" ")
    limit = start.split()[-1]
    if limit not in _AT_LEAST + _AT_MOST:
        return False
    sign = 1 if limit in _AT_MOST else -1
    before = (float(fact.split()[-1]) for fact in recorded if fact.startswith(f"{start} "))
    return any(sign * float(value) >= sign * old for old in before)


def _public_modules():
    yield from ("portal.intake.folder", "portal.intake.reading")
    for found in pkgutil.walk_packages(projections.__path__, "projections."):
        package = found.name.rpartition(".")[0]
        inside = package.startswith(("projections.methods", "projections.catalogue"))
        if not found.ispkg and (inside or package == "projections"):
            yield found.name


def _python():
    """A name that has moved still counts if its old module imports it."""
    for module in map(import_module, _public_modules()):
        for name, thing in list(vars(module).items()):
            if not name.startswith("_"):
                yield from _object(f"{module.__name__}.{name}", thing)


def _is_ours(thing):
    return thing.__module__.startswith(("projections", "portal"))


def _object(owner, thing):
    yield f"{owner} exists"
    if inspect.isfunction(inspect.unwrap(thing) if callable(thing) else thing):
        yield from _signature(owner, thing)
    elif inspect.isclass(thing) and _is_ours(thing):
        yield from _class(owner, thing)


def _class(owner, kind):
    ours = [base for base in kind.__mro__ if _is_ours(base)]
    if any({"__init__", "__new__", "model_config"} & vars(base).keys() for base in ours):
        # The defaults of settings have a record of their own.
        yield from _signature(owner, kind, with_defaults=not issubclass(kind, Section))
    if issubclass(kind, tuple):
        yield f"{owner} unpacks into {len(kind._fields)}"
    yield from (f"{owner} is a {b.__name__}" for b in kind.__mro__ if issubclass(b, Exception))
    for base in ours:
        for name in {*vars(base), *inspect.get_annotations(base)} - {"model_config"}:
            if not name.startswith("_"):
                yield from _object(f"{owner}.{name}", getattr(kind, name, None))


def _signature(owner, function, with_defaults=True):
    parameters = inspect.signature(function).parameters
    for place, (name, one) in enumerate(p for p in parameters.items() if p[0] != "self"):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            yield f"{owner} takes any {one.kind.description} argument"
            continue
        if one.kind != one.KEYWORD_ONLY:
            yield f"{owner} takes {name} at {place}"
        if one.kind != one.POSITIONAL_ONLY:
            yield f"{owner} takes {name} by name"
        if one.default is one.empty:
            yield f"{owner} demands {name}"
        elif with_defaults and isinstance(one.default, int | float | str):
            yield f"{owner} takes {name} as {one.default!r} by default"


def _commands():
    djangos = {action.dest for action in BaseCommand().create_parser("", "")._actions}
    for name, package in get_commands().items():
        owner = f"command:{name}"
        if package.startswith("portal") or name in ("migrate", "createsuperuser", "changepassword"):
            yield f"{owner} exists"
        if package.startswith("portal"):
            actions = load_command_class(package, name).create_parser("cohorte", name)._actions
            own = [action for action in actions if action.dest not in djangos]
            places = [action for action in own if not action.option_strings]
            for action in own:
                for flag in action.option_strings or [f"argument-{places.index(action) + 1}"]:
                    yield from _flag(owner, flag, action)


def _flag(owner, flag, action: Action):
    yield f"{owner} takes {flag} {'alone' if action.nargs == 0 else 'with a value'}"
    yield from (f"{owner} takes {flag}={choice}" for choice in action.choices or ())
    if action.default and isinstance(action.default, int | str):
        yield f"{owner} takes {flag} as {action.default} by default"
    if action.required:
        yield f"{owner} demands {flag}"
    if action.choices:
        yield f"{owner} demands {flag} listed"


def _settings():
    whole = Settings.model_json_schema()

    def walk(path, schema):
        owner = f"setting:{path}"
        for option in schema.get("anyOf", ()):
            yield from walk(path, option)
        if "$ref" in schema:
            yield from walk(path, whole["$defs"][schema["$ref"].rpartition("/")[2]])
        if kind := schema.get("type"):
            yield f"{owner} takes {kind}"
            if kind == "number":
                yield f"{owner} takes integer"
        yield from (f"{owner} takes {value!r}" for value in schema.get("enum", ()))
        yield from [f"{owner} demands listed"] * ("enum" in schema)
        for limit in (*_AT_LEAST, *_AT_MOST, "pattern", "multipleOf"):
            if limit in schema:
                yield f"{owner} demands {limit} {schema[limit]}"
        yield from (f"{owner} demands {name}" for name in schema.get("required", ()))
        for name, inner in schema.get("properties", {}).items():
            yield from walk(f"{path}.{name}".lstrip("."), inner)
        items = [schema.get("items"), schema.get("additionalProperties")]
        items += [*schema.get("prefixItems", ()), *schema.get("patternProperties", {}).values()]
        for inner in items:
            if isinstance(inner, dict):
                yield from walk(f"{path}[]", inner)

    return walk("", whole)


def _inputs():
    for kind in INPUT_KINDS.values():
        owner = f"input:{kind.name}"
        for dimension in kind.dimensions:
            yield f"{owner} takes {dimension.name}"
            yield from (f"{owner} takes {dimension.name}={one}" for one in dimension.members)
            if dimension.name not in kind.optional:
                yield f"{owner} demands {dimension.name}"
        for column in kind.columns:
            yield f"{owner} takes {column.name}"
            yield f"{owner}.{column.name} takes {'text' if column.is_text else 'number'}"
            if column.required:
                yield f"{owner} demands {column.name}"
            for limit in ("minimum", "maximum"):
                if getattr(column, limit) is not None:
                    yield f"{owner}.{column.name} demands {limit} {getattr(column, limit)}"


def _tables():
    for table in TABLES.values():
        owner = f"table:{table.name}"
        for place, dimension in enumerate(table.dimensions):
            yield f"{owner} has {dimension.name} at {place}"
            yield from (f"{owner} has {dimension.name}={one}" for one in dimension.members)


def _deployment():
    for name in _DEPLOYED:
        module, _, attribute = name.rpartition(".")
        if hasattr(import_module(module), attribute):
            yield f"{name} exists"
    yield from (f"variable:{variable.name} exists" for variable in VARIABLES)
    app.loader.import_default_modules()
    for name, task in app.tasks.items():
        if not name.startswith("celery."):
            yield from _object(f"task:{name}", task.run)


def _routes(resolver, prefix="/"):
    for entry in resolver.url_patterns:
        route = prefix + str(entry.pattern)
        if not isinstance(entry, URLResolver):
            yield f"route:{route} exists"
        elif entry.app_name != "admin":  # Django's own pages are Django's to move.
            yield from _routes(entry, route)
