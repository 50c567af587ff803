"""The short forms: starting a revision, and each step toward its release."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import format_lazy, slugify
from django.utils.translation import gettext_lazy as _

from portal.revisions.models import Revision
from portal.staff.fields import day, line, original_date
from portal.staff.language import say
from projections.defaults import for_new_draft
from projections.setting_errors import SettingsError


def _note(label: Any, help_text: Any, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 5})
    return forms.CharField(label=label, help_text=help_text, widget=widget, **options)


def _release_time() -> forms.DateTimeField:
    return forms.DateTimeField(
        label=_("Release time"),
        help_text=format_lazy(_("In the time of {zone}."), zone=settings.TIME_ZONE.split("/")[-1]),
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
        required=False,
    )


class NamingForm(forms.Form):
    title = line(_("Title"), _("As the public sees it."), most=200, required=True)
    slug = forms.CharField(
        label=_("Short name"),
        help_text=_(
            "Part of its public address, as in revision-2025, and cannot be changed later. "
            "If blank, it is made from the title."
        ),
        max_length=60,
        required=False,
    )

    def clean_slug(self) -> str:
        slug = slugify(self.cleaned_data["slug"] or self.cleaned_data.get("title", ""))[:60]
        if Revision.objects.filter(slug__iexact=slug).exists():
            raise forms.ValidationError(
                _("There is already a revision with the short name “%(slug)s”. Choose another."),
                params={"slug": slug},
            )
        return slug


class NewRevisionForm(NamingForm):
    base_date = day(_("Base date"), _("If blank, it is taken from the population that you upload."))
    horizon = forms.IntegerField(
        label=_("Horizon"),
        help_text=_("The last year to project."),
        widget=forms.TextInput({"class": "number", "inputmode": "numeric"}),
        required=False,
    )

    @property
    def settings(self) -> dict[str, Any]:
        typed = {name: one for name, one in self.cleaned_data.items() if name != "slug" and one}
        return for_new_draft(typed)

    def add_problems(self, error: SettingsError) -> None:
        for path, text in error.problems:
            self.add_error(path if path in self.fields else None, say(text))


class ImportForm(NamingForm):
    base_date = day(
        _("Base date"),
        _("Years up to this date are shown as estimates, and later ones as projections."),
        required=True,
    )
    original_date = original_date()
    file = forms.FileField(
        label=_("File"),
        help_text=_("Population by year, sex and age, for the country or by department."),
        required=False,
        allow_empty_file=True,
    )


class StepForm(forms.Form):
    edition = forms.IntegerField(widget=forms.HiddenInput)


class CopyForm(NamingForm, StepForm):
    pass


class ReturnForm(StepForm):
    note = _note(_("What should change"), _("For the editors; it is not public."), required=False)


class PublicNoteForm(StepForm):
    note = _note(_("Public note"), _("Say what happened and why. The public will read it."))
    note_en = _note(
        _("Public note in English"),
        _("For the English pages and downloads. If blank, they show the note above."),
        required=False,
    )


class ScheduleForm(StepForm):
    release_at = _release_time()


class ApproveForm(StepForm):
    shown = forms.CharField(widget=forms.HiddenInput, required=False)
    when = forms.ChoiceField(
        label=_("When should it be published?"),
        choices=[
            ("now", _("Now")),
            ("at", _("At a set time")),
            ("later", _("I will decide later")),
        ],
        widget=forms.RadioSelect,
    )
    release_at = _release_time()

    def clean(self) -> None:
        """A time with “Now” ticked may be a slip, and a release cannot be taken back."""
        when, release_at = self.cleaned_data.get("when"), self.cleaned_data.get("release_at")
        if when == "at" and not release_at and "release_at" not in self.errors:
            self.add_error("release_at", _("Give the day and the time."))
        elif when in ("now", "later") and release_at:
            self.add_error("release_at", _("Choose “At a set time”, or clear this."))
