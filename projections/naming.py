"""Settings and inputs as messages name them: the form's label, then the key for folders."""

from typing import Any, get_args

from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import words_of
from projections.settings import Settings
from projections.text import Text

_NAMED = Text("“{label}” ({key})")


def input_name(kind: str) -> Text:
    return _NAMED.format(label=INPUT_KINDS[kind].label, key=kind)


def setting_name(path: str) -> Text:
    """From a dotted path, such as `fertility.tfr_floor`."""
    *sections, key = path.split(".")
    model: Any = Settings
    for section in sections:
        declared = model.model_fields[section].annotation
        model = next(iter(get_args(declared)), declared)  # An optional section is `X | None`.
    return _NAMED.format(label=words_of(model.model_fields[key])[0], key=path)
