"""The office's details, map, pages and announcements."""

from typing import Any

from django import forms
from django.core.validators import RegexValidator, URLValidator
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from portal.charts import geojson, logos
from portal.revisions.office.models import Announcement, OfficePage
from portal.revisions.published import releases
from portal.staff.fields import IF_BLANK, MARKDOWN, Writing, contents, day, line, tick
from portal.staff.language import say

_LOGO_HEIGHTS = (160, 80)
_LOGO_BYTES = 30_000
"""Every first visit loads it, so a heavier one is drawn smaller."""


class ProfileForm(forms.Form):
    together: tuple[str, ...]
    upload: tuple[str, str, Any]
    """A file's field, the box that removes the file, and the value for none."""

    @property
    def changes(self) -> dict[str, Any]:
        typed, (field, box, nothing) = dict(self.cleaned_data), self.upload
        file, remove = typed.pop(field), typed.pop(box)
        return typed | ({field: file or nothing} if file or remove else {})

    def clean(self) -> None:
        if any(self.cleaned_data.get(name) for name in self.together):
            for name in self.together:
                if self.cleaned_data.get(name) == "":
                    self.add_error(name, _("Fill this in too, or leave the others blank."))


class IdentityForm(ProfileForm):
    together = ("licence_name", "licence_url")
    upload = ("logo", "remove_logo", b"")
    name = line(_("Name of the office"), _("On pages, charts, reports and citations."), most=150)
    logo = forms.FileField(
        label=_("Logo"), help_text=_("A PNG, JPEG or SVG that reads on white."), required=False
    )
    remove_logo = tick(_("Remove the logo"))
    colour = forms.CharField(
        label=_("Colour"),
        help_text=_("As in #00694e. Text and bars get a darker shade of it if they need one."),
        required=False,
        validators=[RegexValidator(r"\A#?[0-9a-fA-F]{6}\Z", _("Write it as in #00694e."))],
    )
    contact = Writing(
        _("Contact"),
        _("At the foot of every page and in reports. Links are as in <name@example.org>."),
        rows=3,
        most=600,
    )
    licence_name = line(_("Licence of the figures"), most=150)
    licence_url = line(_("Address of the licence"), most=300)
    licence_url.validators.append(URLValidator(["http", "https"]))

    def clean_colour(self) -> str:
        typed = self.cleaned_data["colour"].lower().removeprefix("#")
        return typed and f"#{typed}"

    def clean_logo(self) -> bytes | None:
        if not (file := self.cleaned_data["logo"]):
            return None
        data = contents(file, 5)
        try:
            for height in _LOGO_HEIGHTS:
                if len(png := logos.as_png(data, height)) <= _LOGO_BYTES:
                    break
        except ValueError:
            message = _("This is not a PNG, a JPEG, or an SVG that needs no other file.")
            raise forms.ValidationError(message) from None
        return png


class TerritoriesForm(ProfileForm):
    together = ("territory", "territories", "territory_en", "territories_en")
    upload = ("outlines", "remove_map", {})
    territory = line(
        _("One territory, in Spanish"),
        _("In lower case, as in “provincia”. If all are blank, they are departments."),
        most=40,
    )
    territories = line(_("Several, in Spanish"), most=40)
    is_feminine = tick(_("The Spanish word is feminine"))
    territory_en = line(_("One territory, in English"), most=40)
    territories_en = line(_("Several, in English"), most=40)
    outlines = forms.FileField(
        label=_("Map"),
        help_text=_(
            "A GeoJSON file with a feature for each territory, and its code or name among the "
            "properties. It is simplified for the pages."
        ),
        required=False,
    )
    remove_map = tick(_("Remove the map"))
    map_credit = line(_("Who made the map"), _("For the foot of every page."), most=200)

    def clean_outlines(self) -> dict[str, Any] | None:
        file = self.cleaned_data["outlines"]
        try:
            return geojson.read(contents(file, 25)) if file else None
        except geojson.BadMap as error:
            raise forms.ValidationError(say(error.text)) from None


class CurrentForm(forms.Form):
    slug = forms.ChoiceField(
        label=_("Current revision"),
        help_text=_(
            "It leads the home page, and older ones link to it. Your choice holds until a new "
            "revision is published whose base date is as late or later."
        ),
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        published = [
            (one.slug, f"{say(one.title)} ({one.slug})") for one in releases.list_releases()
        ]
        choices = [("", _("The one with the latest base date")), *published]
        self.fields["slug"].choices = choices  # type: ignore[attr-defined]


class PageForm(forms.ModelForm):
    title = line(_("Title"), _("Also its name in the site's menu."), most=60, required=True)
    body = Writing(_("Text"), MARKDOWN, rows=12, most=50_000, required=True)
    title_en = line(_("Title in English"), most=60)
    body_en = Writing(_("Text in English"), IF_BLANK, rows=12, most=50_000)
    slug = line(
        _("Short name"), _("Part of its address. If blank, it is made from the title."), most=60
    )
    is_public = tick(_("Show it to the public"), _("Only an approver can do this."))

    class Meta:
        model = OfficePage
        fields = ["title", "body", "title_en", "body_en", "slug", "is_public"]

    def clean_slug(self) -> str:
        slug = slugify(self.cleaned_data["slug"] or self.cleaned_data.get("title", ""))[:60]
        if not slug:
            raise forms.ValidationError(_("Give a short name, with letters or digits."))
        if OfficePage.objects.filter(slug=slug).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("Another page has this short name."))
        return slug


class AnnouncementForm(forms.ModelForm):
    title = line(_("Title"), most=200, required=True)
    title_en = line(_("Title in English"), IF_BLANK, most=200)
    date = day(_("Expected date"), _("It leaves the calendar once this has passed."), required=True)
    month_only = tick(_("Announce only the month"))
    note = Writing(_("Text"), MARKDOWN, rows=3, most=2000)
    note_en = Writing(_("Text in English"), rows=3, most=2000)

    class Meta:
        model = Announcement
        fields = ["title", "title_en", "date", "month_only", "note", "note_en"]

    def clean(self) -> None:
        date, today = self.cleaned_data.get("date"), timezone.localdate()
        if date and date < (today.replace(day=1) if self.cleaned_data.get("month_only") else today):
            self.add_error("date", _("This date has passed, so the calendar would not show it."))
