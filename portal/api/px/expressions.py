"""PxWebApi's ways of naming values: codes, `*`, `?`, `top`, `bottom`, `range`, `from` and `to`."""

import fnmatch
import re
from collections.abc import Sequence

from portal.tables.errors import unknown_member

_TERM = re.compile(r"\s*\[([^\[\]]*)\]\s*(?:,|\Z)|((?:[^,()]*\([^()]*\))?[^,]*)(?:,|\Z)")
_COUNTED = re.compile(r"(top|bottom)\(\s*([0-9]{1,6})\s*(?:,\s*([0-9]{1,6})\s*)?\)", re.IGNORECASE)
_BETWEEN = re.compile(r"range\(([^,]*),([^,]*)\)|from\((.*)\)|to\((.*)\)", re.IGNORECASE)


def split(text: str) -> list[str]:
    """The terms of a query string. Commas within parentheses or brackets do not part them."""
    terms = [m[1] or m[2] or "" for m in _TERM.finditer(text) if m.start() < len(text)]
    return terms or [""]


def expand(variable: str, term: str, codes: Sequence[str], *, newest_first: bool) -> list[str]:
    """The codes that an expression stands for, if any; a plain code stands for itself."""
    if term in codes:
        return [term]
    if match := _COUNTED.fullmatch(term.strip()):
        # For time, `top` is the latest.
        from_the_end = (match[1].lower() == "top") == newest_first
        skipped = int(match[3] or 0)
        found = list(codes[::-1] if from_the_end else codes)[skipped : skipped + int(match[2])]
        found = found[::-1] if from_the_end else found
    elif match := _BETWEEN.fullmatch(term.strip()):
        first = _position(variable, match[1] if match[3] is None else match[3], codes, 0)
        last = _position(variable, match[2] if match[4] is None else match[4], codes, len(codes))
        found = list(codes[min(first, last) : max(first, last) + 1])
    elif "*" in term or "?" in term:
        pattern = term.strip().replace("[", "[[]").lower()
        found = [code for code in codes if fnmatch.fnmatchcase(code.lower(), pattern)]
    else:
        return [code_for(term, codes)]
    return found


def code_for(term: str, codes: Sequence[str]) -> str:
    """In any case. `65+` arrives as "65 " unless it is escaped."""
    code = term.strip()
    if term.endswith(" ") and code + "+" in codes:
        return code + "+"
    return code if code in codes else next((c for c in codes if c.lower() == code.lower()), code)


def _position(variable: str, term: str | None, codes: Sequence[str], default: int) -> int:
    if term is None:
        return default
    if (code := code_for(term, codes)) not in codes:
        raise unknown_member(variable, term, codes)
    return codes.index(code)
