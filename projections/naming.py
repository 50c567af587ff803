"""Settings and inputs as messages name them: the form's label, then the key for folders."""

import re

from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import words_of
from projections.settings import FIELDS, Settings
from projections.text import Text

_NAMED = Text("“{label}” ({key})")
KEY = re.compile(r"(?<=[”»]) \(([a-z][a-z0-9_.]*)\)")
ANSWER = re.compile(r"(?<=[”»]) \([a-z][^\s=()]*=[^()]*\)")
"""Messages about files follow an answer's words with what `--choose` takes."""


def input_name(kind: str) -> Text:
    return _NAMED.format(label=INPUT_KINDS[kind].label, key=kind)


def setting_name(path: str) -> Text:
    """From a dotted path, such as `fertility.tfr_floor`."""
    return _NAMED.format(label=words_of(FIELDS[path])[0], key=path)


def without_keys(message: str) -> str:
    """For those who write neither folders nor commands."""

    def unless_key(found: re.Match[str]) -> str:
        # A file's own labels stand in brackets too.
        is_key = found[1] in INPUT_KINDS or found[1].partition(".")[0] in Settings.model_fields
        return "" if is_key else found[0]

    return ANSWER.sub("", KEY.sub(unless_key, message))
