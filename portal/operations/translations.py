"""Keep each app's Spanish catalogue in step with its source, without the gettext tools."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import mofile, pofile
from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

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


def apps() -> dict[str, Path]:
    return {each.parent.name: each.parent for each in sorted(PORTAL.glob("*/__init__.py"))}


def po_path(app: Path) -> Path:
    return app / "locale" / "es" / "LC_MESSAGES" / "django.po"


def sources(app: Path) -> Iterator[tuple[Path, str]]:
    """Each file that may hold messages, as Python."""
    for path in sorted(app.rglob("*")):
        folders = path.relative_to(app).parts[:-1]
        if path.suffix == ".py" and "migrations" not in folders:
            yield path, path.read_text("utf-8")
        elif path.suffix in TEMPLATE_SUFFIXES and "templates" in folders:
            # Django blanks out all but the calls, yet what it leaves is not valid Python.
            calls = TEMPLATE_CALL.findall(templatize(path.read_text("utf-8"), origin=str(path)))
            yield path, "".join(re.sub(r"\s*\n\s*", " ", call) + ")\n" for call in calls)


def empty_catalog() -> Catalog:
    return pofile.read_po(io.BytesIO(HEADER.encode()))


def used_messages(app: Path) -> Catalog:
    catalog = empty_catalog()
    for path, source in sources(app):
        for _, msgid, _, context in extract("python", io.BytesIO(source.encode()), KEYWORDS):
            catalog.add(msgid, locations=[(path.relative_to(app).as_posix(), 0)], context=context)
    return catalog


def stored_messages(app: Path) -> Catalog:
    path = po_path(app)
    text = path.read_bytes() if path.exists() else HEADER.encode()
    return pofile.read_po(io.BytesIO(text), abort_invalid=True)


def merged(app: Path) -> Catalog:
    """The messages in use, with the translations that they have."""
    catalog, stored = used_messages(app), stored_messages(app)
    for message in messages(catalog):
        known = stored.get(message.id, message.context)
        if known and known.id == message.id and not known.fuzzy:
            message.string = known.string
        message.flags.clear()
    return catalog


def messages(catalog: Catalog) -> list[Message]:
    return [message for message in catalog if message.id]


def update(app: Path) -> None:
    catalog, path = merged(app), po_path(app)
    if not messages(catalog) and not path.exists():
        return
    body = io.BytesIO()
    # No dates and no line numbers, so that the file changes only when its messages do.
    pofile.write_po(body, catalog, width=100, omit_header=True, include_lineno=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(f"{HEADER}\n".encode() + body.getvalue().rstrip() + b"\n")
    if not is_compiled(app):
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


def is_compiled(app: Path) -> bool:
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

    path = po_path(app).with_suffix(".mo")
    if not path.exists():
        return not po_path(app).exists()
    compiled = mofile.read_mo(io.BytesIO(path.read_bytes()))
    return content(compiled) == content(translated(stored_messages(app)))


def problems(app: Path) -> Iterator[str]:
    catalog = merged(app)
    for message in messages(catalog):
        if not all(forms(message.string)):
            yield f"untranslated: {message.id!r}"
        elif placeholders(message.id) != placeholders(message.string):
            yield f"placeholders differ: {message.id!r}"
    for message in messages(stored_messages(app)):
        if catalog.get(message.id, message.context) is None:
            yield f"no longer used: {message.id!r}"
    if not is_compiled(app):
        yield "django.mo is not compiled from django.po"


def placeholders(text: str | tuple[str, ...] | list[str] | None) -> set[str]:
    return {found for form in forms(text) for found in PLACEHOLDER.findall(form.replace("%%", ""))}
