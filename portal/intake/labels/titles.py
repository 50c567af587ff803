"""What a table's titles, its sheet's name and its file's name say about it."""

import re

from portal.intake.labels.members import TOTAL
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.words import fold

_PER_THOUSAND = re.compile(r"\b(?:por|per|x|cada) (?:cada )?(?:mil|thousand|1 ?000)\b(?! 000)")
_IN_THOUSANDS = re.compile(
    r"\b(?:miles|millares|milhares|milliers|thousands?(?<!per thousand)|ths|unit mult 3|000s"
    r"|(?:en|in) 1 ?000s?)\b"
)
_ZEROS = re.compile(r"[(\[]['’]?000[)\]]|(?<![0-9])['’]000\b")
_IN_MILLIONS = re.compile(r"\b(?:millones|millions|milhoes|unit mult 6)\b")
_IN_PERCENT = re.compile(r"\b(?:porcentual|porcentajes?|percentages?|per ?cent|por ciento)\b")
_REDATAM_AREA = re.compile(r"[AÁ]REA # ?(\S.*)")
# A spreadsheet's #REF! is no comment.
_NOTE = re.compile(
    r"#(?![¡¿]?[A-Z/0]+[!?]?$)|[*†](?![0-9])|\([0-9a-z*]{1,2}\) |[0-9a-z]/ "
    r"|(?:fuentes?|notas?|sources?|notes?|elaborad\w+)\b",
    re.I,
)


def is_note(text: str) -> bool:
    """Whether a line starts as a footnote or a credit does, and so is never a row or a title."""
    return bool(_NOTE.match(text))


def stated_in(
    texts: list[str], vocabulary: Vocabulary, *, after_areas: bool = False
) -> dict[str, str]:
    """Labels that a title gives outright: `Mujeres`, `Año: 2011`, `Artigas: población por edad`."""
    if len(texts) > 2:
        return {}
    if "department" in vocabulary.on_scale("territory"):
        if area := _REDATAM_AREA.fullmatch(" ".join(texts)):
            return {"department": area[1]}
        if texts in (["RESUMEN"], ["SUMMARY"]) and after_areas:
            return {"department": "Total"}
    first, _, second = ":".join(text.rstrip(": ") for text in texts).partition(":")
    heading = vocabulary.heading(first)
    names = list(vocabulary.members)
    if heading and heading.is_dimension and second:
        names, first = [heading.name], second.strip()
    if name := vocabulary.owner(first.strip(), names):
        is_country = name == "department" and vocabulary.members[name].member(first) == TOTAL
        # "Uruguay" over a table says where it is from, more often than that it is a total.
        return {} if is_country and second else {name: first.strip()}
    return _only_labels(first, vocabulary) if not second else {}


def _only_labels(text: str, vocabulary: Vocabulary) -> dict[str, str]:
    """Those of a title made of nothing else: `Artigas - Mujeres`."""
    rest, labels = f" {fold(text)} ", {}
    for name, members in vocabulary.members.items():
        if mention := members.mention(rest):
            labels[name], rest = mention, rest.replace(f" {mention} ", " ")
    return {} if rest.strip() else labels


def says_per_thousand(texts: list[str]) -> bool:
    return any("‰" in text or _PER_THOUSAND.search(fold(text)) for text in texts)


def says_in_thousands(texts: list[str]) -> bool:
    return any(_IN_THOUSANDS.search(fold(text)) or _ZEROS.search(text) for text in texts)


def says_in_millions(texts: list[str]) -> bool:
    return any(_IN_MILLIONS.search(fold(text)) for text in texts)


def says_in_percent(texts: list[str]) -> bool:
    return any("%" in text or _IN_PERCENT.search(fold(text)) for text in texts)
