"""Stored text as any file can hold it. What is published is frozen, so writers must cope."""

import re

_NOT_XML = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\x0b\x0c\x85\u2028\u2029]")


def printable(words: str) -> str:
    """Without what XML forbids. Word processors' own breaks become ordinary ones."""
    return _BREAKS.sub("\n", _NOT_XML.sub("", words))
