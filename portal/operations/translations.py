"""Keep the Spanish catalogues in step with the source, without the gettext tools."""

import ast
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import TypeGuard

from babel.messages import mofile, pofile
from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

from portal import TEMPLATE_FOLDER
from projections import text as texts

PORTAL = Path(__file__).resolve().parent.parent
TEMPLATE_SUFFIXES = {".html", ".txt", ".xml", ".svg"}
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    "gettext_lazy": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "npgettext_lazy": ((1, "c"), 2, 3),
}
HEADER = """msgid ""
msgstr ""
"Language: es\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"
"""
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
TEMPLATE_CALL = re.compile(rf"\b(?:n?p?gettext|_)\(\s*{_STRING}(?:\s*,\s*{_STRING})*")
PLACEHOLDER = re.compile(r"%\(\w+\)|\{\w+[^{}]*\}|%[sd]")


_POSITION = attrgetter("lineno", "col_offset")

Found = tuple[str, str | tuple[str, ...], str | None]
"""A message's file, its English and its context."""


@dataclass(frozen=True)
class Source:
    """What an app and its templates mark for gettext."""

    folder: Path
    templates: tuple[Path, ...] = ()
    domain = "django"

    @property
    def po_path(self) -> Path:
        return self.folder / "locale" / "es" / "LC_MESSAGES" / f"{self.domain}.po"

    @property
    def found(self) -> list[Found]:
        return [
            (name, msgid, context)
            for name, code in [*self._python(), *self._templates()]
            for _, msgid, _, context in extract("python", io.BytesIO(code.encode()), KEYWORDS)
        ]

    def _python(self) -> Iterator[tuple[str, str]]:
        for path in sorted(self.folder.rglob("*.py")):
            name = path.relative_to(self.folder)
            if "migrations" not in name.parts:
                yield name.as_posix(), path.read_text("utf-8")

    def _templates(self) -> Iterator[tuple[str, str]]:
        for folder in self.templates:
            for path in sorted(p for p in folder.rglob("*") if p.suffix in TEMPLATE_SUFFIXES):
                # Django blanks out all but the calls, yet what it leaves is not valid Python.
                calls = TEMPLATE_CALL.findall(templatize(path.read_text("utf-8"), origin=str(path)))
                code = "".join(re.sub(r"\s*\n\s*", " ", call) + ")\n" for call in calls)
                yield f"templates/{path.relative_to(folder.parent).as_posix()}", code


@dataclass(frozen=True)
class TextSource(Source):
    """What a package writes as `Text("English")`, but for what `earlier` translates already."""

    earlier: "TextSource | None" = None
    domain = texts.DOMAIN

    @cached_property
    def calls(self) -> list[tuple[str, ast.Call]]:
        return [
            (name, node)
            for name, code in self._python()
            if "Text(" in code
            for node in sorted(filter(_is_text_call, ast.walk(ast.parse(code))), key=_POSITION)
        ]

    @property
    def found(self) -> list[Found]:
        taken = {each[1:] for each in self.earlier.found} if self.earlier else set()
        found: list[Found] = [
            (name, english, _literal(call.keywords[0].value) if call.keywords else None)
            for name, call in self.calls
            if len(call.args) == 1 and (english := _literal(call.args[0]))
        ]
        return [each for each in found if each[1:] not in taken]

    def outside_the_catalogue(self) -> Iterator[str]:
        """Where a message's Spanish is written inline, or its English cannot be extracted."""
        for name, call in self.calls:
            first, *others = call.args or [call]
            if others and _literal(others[0]):
                yield f"Spanish in the source: {name}:{call.lineno}"
            elif not (others or _literal(first) or isinstance(first, ast.Starred)):
                yield f"not a plain string: {name}:{call.lineno}"


def _is_text_call(node: ast.AST) -> TypeGuard[ast.Call]:
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Text"


def _literal(node: ast.AST | None) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def sources() -> dict[str, Source]:
    engine = TextSource(Path(texts.__file__).resolve().parent)
    found: dict[str, Source] = {"projections": engine, "portal": TextSource(PORTAL, earlier=engine)}
    for app in sorted(each.parent for each in PORTAL.glob("*/__init__.py")):
        folders = ("admin", "staff") if app.name == "staff" else (app.name,)
        found[app.name] = Source(app, tuple(TEMPLATE_FOLDER / name for name in folders))
    return found


def empty_catalog() -> Catalog:
    return pofile.read_po(io.BytesIO(HEADER.encode()))


def used_messages(source: Source) -> Catalog:
    catalog = empty_catalog()
    for name, msgid, context in source.found:
        catalog.add(msgid, locations=[(name, 0)], context=context)
    return catalog


def stored_messages(source: Source) -> Catalog:
    text = source.po_path.read_bytes() if source.po_path.exists() else HEADER.encode()
    return pofile.read_po(io.BytesIO(text), abort_invalid=True)


def merged(source: Source) -> Catalog:
    """The messages in use, with the translations that they have."""
    catalog, stored = used_messages(source), stored_messages(source)
    for message in messages(catalog):
        known = stored.get(message.id, message.context)
        if known and known.id == message.id and not known.fuzzy:
            message.string = known.string
        message.flags.clear()
    return catalog


def messages(catalog: Catalog) -> list[Message]:
    return [message for message in catalog if message.id]


def update(source: Source) -> None:
    catalog, path = merged(source), source.po_path
    if not messages(catalog) and not path.exists():
        return
    body = io.BytesIO()
    # No dates and no line numbers, so that the file changes only when its messages do.
    pofile.write_po(body, catalog, width=100, omit_header=True, include_lineno=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(f"{HEADER}\n".encode() + body.getvalue().rstrip() + b"\n")
    if not is_compiled(source):
        with path.with_suffix(".mo").open("wb") as file:
            mofile.write_mo(file, translated(catalog))


def translated(catalog: Catalog) -> Catalog:
    """Without the untranslated messages, which would hide another app's translation."""
    done = empty_catalog()
    for message in messages(catalog):
        if all(forms(message.string)):
            done[message.id] = message
    return done


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def is_compiled(source: Source) -> bool:
    def content(catalog: Catalog) -> set[tuple[object, ...]]:
        # Babel reads the context of a compiled message as bytes.
        return {
            (
                each.context.decode() if isinstance(each.context, bytes) else each.context,
                forms(each.id),
                forms(each.string),
            )
            for each in messages(catalog)
        }

    path = source.po_path.with_suffix(".mo")
    if not path.exists():
        return not source.po_path.exists()
    compiled = mofile.read_mo(io.BytesIO(path.read_bytes()))
    return content(compiled) == content(translated(stored_messages(source)))


def problems(source: Source) -> Iterator[str]:
    catalog = merged(source)
    for message in messages(catalog):
        if not all(forms(message.string)):
            yield f"untranslated: {message.id!r}"
        elif placeholders(message.id) != placeholders(message.string):
            yield f"placeholders differ: {message.id!r}"
    for message in messages(stored_messages(source)):
        if catalog.get(message.id, message.context) is None:
            yield f"no longer used: {message.id!r}"
    if isinstance(source, TextSource):
        yield from source.outside_the_catalogue()
    if not is_compiled(source):
        yield f"{source.domain}.mo is not compiled from {source.domain}.po"


def placeholders(text: str | tuple[str, ...] | list[str] | None) -> set[str]:
    return {found for form in forms(text) for found in PLACEHOLDER.findall(form.replace("%%", ""))}
