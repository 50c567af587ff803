"""Cohorte's messages say "department". Put the office's own word in them, and make them agree."""

import re
from dataclasses import dataclass

from projections.text import Text

_FEMININE = {
    "el": "la",
    "del": "de la",
    "al": "a la",
    "un": "una",
    "ningún": "ninguna",
    "algún": "alguna",
    "este": "esta",
    "ese": "esa",
} | {
    stem + masculine: stem + feminine
    for stem in ("l", "un", "algun", "est", "es", "otr", "tod", "mism", "propi", "dad")
    for masculine, feminine in (("o", "a"), ("os", "as"))
    if stem + masculine not in ("lo", "esto", "eso")
}
# Spanish keeps these before a stressed a: "el área", "un área".
_MASCULINE_BEFORE_A = ("el", "del", "al", "un", "ningún", "algún")
_BEFORE = "|".join(
    [*(word for word in _FEMININE if word not in ("del", "al")), "demás", "sus", r"\d+"]
)
_SPANISH = re.compile(
    rf"(?<![\w`={{])((?:del |al )?(?:(?:{_BEFORE}) )*)"
    r"(departament(?:os?|al(?:es)?))(?![\w`}])( dados?\b)?",
    re.IGNORECASE,
)
_ENGLISH = re.compile(r"(?<![\w`={])(an? )?(department(?:s|al)?)(?![\w`}])", re.IGNORECASE)
_VOWEL_SOUND = re.compile(r"(?!uni|eu)[aeiou]", re.IGNORECASE)


@dataclass(frozen=True)
class Wording:
    one: Text
    many: Text
    is_feminine: bool

    def __call__(self, message: str, language: str) -> str:
        """Only for Cohorte's own messages: what people wrote stays as they wrote it."""
        if language == "en":
            return _ENGLISH.sub(self._english, message)
        return _SPANISH.sub(self._spanish, message)

    def _english(self, found: re.Match[str]) -> str:
        article, old = found.groups()
        new = (self.many if old.lower().endswith("s") else self.one).en
        article = article and _like(article, "an " if _VOWEL_SOUND.match(new) else "a ")
        return (article or "") + _like(old, new)

    def _spanish(self, found: re.Match[str]) -> str:
        before, old, after = found[1].split(), found[2], found[3] or ""
        if "al" in old.lower():
            return f"{found[1]}por {self.one.es}{after}"
        new = (self.many if old.lower().endswith("s") else self.one).es
        if self.is_feminine:
            stressed = new.lower().startswith(("á", "há")) and before[-1:]
            keeps = bool(stressed) and before[-1].lower() in _MASCULINE_BEFORE_A
            before = before if keeps else [_feminine(word) for word in before]
            after = after and " " + _feminine(after.strip())
        return " ".join([*before, _like(old, new)]) + after


def _feminine(word: str) -> str:
    return _like(word, _FEMININE.get(word.lower(), word))


def _like(old: str, new: str) -> str:
    return new[:1].upper() + new[1:] if old[:1].isupper() else new
