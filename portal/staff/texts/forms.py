"""A version's key messages, sources and attachments."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.revisions.actions.commentary import LARGEST_MB
from portal.revisions.models import Version, VersionTexts
from portal.revisions.published.commentary import LONGEST_MESSAGES, LONGEST_SOURCE, LONGEST_TITLE
from portal.staff import fields
from portal.staff.fields import IF_BLANK, MARKDOWN, Writing, line
from portal.staff.language import say
from projections.catalogue.registry import INPUT_KINDS


class TextsForm(forms.Form):
    key_messages = Writing(_("Key messages"), MARKDOWN, rows=7, most=LONGEST_MESSAGES)
    key_messages_en = Writing(_("Key messages in English"), IF_BLANK, rows=7, most=LONGEST_MESSAGES)
    original_date = fields.original_date()

    def __init__(self, data: Any, version: Version) -> None:
        texts = VersionTexts.objects.filter(version=version).first() or VersionTexts()
        super().__init__(data, initial={name: getattr(texts, name) for name in self.base_fields})
        files = dict(version.inputs.values_list("kind", "filename"))
        self.kinds = [kind for kind in INPUT_KINDS if kind in files]
        for kind in self.kinds:
            name, own = {"input": say(INPUT_KINDS[kind].label)}, texts.sources.get(kind, {})
            for language, label in (
                ("spanish", _("Source of “%(input)s”")),
                ("english", _("Source of “%(input)s”, in English")),
            ):
                self.fields[f"{kind}-{language}"] = line(
                    label % name, files[kind], most=LONGEST_SOURCE
                )
                self.initial[f"{kind}-{language}"] = own.get(language, "")

    @property
    def sources(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"{kind}-spanish"], self[f"{kind}-english"]) for kind in self.kinds]

    @property
    def changes(self) -> dict[str, Any]:
        typed = self.cleaned_data
        # An input that was uploaded after the page was drawn has no field on it.
        shown = [kind for kind in self.kinds if f"{kind}-spanish" in self.data]
        sources = {kind: (typed[f"{kind}-spanish"], typed[f"{kind}-english"]) for kind in shown}
        return {name: typed[name] for name in self.base_fields} | {"sources": sources}


class AttachmentForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("A document, a table or a picture, of up to 25 MB.")
    )
    title = line(_("Title"), _("As the public sees it."), most=LONGEST_TITLE, required=True)
    title_en = line(_("Title in English"), most=LONGEST_TITLE)

    def clean_file(self) -> dict[str, Any]:
        file = self.cleaned_data["file"]
        return {"filename": file.name, "data": fields.contents(file, LARGEST_MB)}
