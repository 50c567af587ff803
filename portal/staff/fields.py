"""The kinds of field that the staff's forms share."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

MARKDOWN = _(
    "In Markdown: a blank line between paragraphs, “- ” before each item of a list, **bold**, "
    "and [a link](https://example.org). HTML is shown as it is typed."
)
IF_BLANK = _("If blank, the English pages show the Spanish.")


class Writing(forms.CharField):
    def __init__(
        self, label: Any, help_text: Any = "", *, rows: int, most: int, **more: Any
    ) -> None:
        widget = forms.Textarea({"rows": rows})
        more.setdefault("required", False)
        super().__init__(label=label, help_text=help_text, widget=widget, max_length=most, **more)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


def line(label: Any, help_text: Any = "", *, most: int, required: bool = False) -> forms.CharField:
    widget = forms.TextInput({"class": "wide"})
    return forms.CharField(
        label=label, help_text=help_text, max_length=most, required=required, widget=widget
    )


def day(label: Any, help_text: Any = "", *, required: bool = False) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, help_text=help_text, widget=widget, required=required)


def original_date() -> forms.DateField:
    return day(
        _("Original date of publication"),
        _("Only if it first came out elsewhere. Pages and citations then give that date."),
    )


def tick(label: Any, help_text: Any = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False)


def contents(file: UploadedFile, most_mb: int) -> bytes:
    if not 0 < (file.size or 0) <= most_mb * 2**20:
        message = _("The file is empty, or larger than %(size)s MB.")
        raise forms.ValidationError(message, params={"size": most_mb})
    return file.read()
