"""The labels that the office has explained, for anyone to see and an editor to remove."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal.revisions import roles
from portal.revisions.models import KnownLabel
from portal.staff.language import say
from portal.staff.templatetags.staff import moment
from projections.catalogue.dimensions import SEX

_WORDS = {"total": _("Total"), "unknown": _("Not stated")}


class KnownLabelAdmin(admin.ModelAdmin):
    fields = list_display = ("label", "dimension", "stands_for", "actor_name", "when")
    list_display_links = None
    list_filter = ["dimension"]
    search_fields = ["label", "meaning", "place"]
    actions = ["forget"]
    show_facets = admin.ShowFacets.NEVER

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": _("Remembered labels")})

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_add_permission

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return roles.can_edit(request.user)

    @admin.action(description=_("Forget the selected labels"), permissions=["delete"])
    def forget(self, request: HttpRequest, labels: QuerySet[KnownLabel]) -> None:
        self.log_deletions(request, labels)
        labels.delete()
        self.message_user(request, _("They are forgotten. Inputs already saved do not change."))

    @admin.display(description=_("Stands for"), ordering="meaning")
    def stands_for(self, known: KnownLabel) -> str:
        is_sex = known.dimension == SEX.name and known.meaning in SEX.members
        words = say(SEX.members[known.meaning]) if is_sex else known.meaning
        words = str(_WORDS.get(known.meaning, words))
        return f"{known.place} ({words})" if known.place else words

    @admin.display(description=_("When"), ordering="at")
    def when(self, known: KnownLabel) -> str:
        return moment(known.at)
