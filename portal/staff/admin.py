"""The stock admin's part: users with their roles, the labels explained, and the audit log."""

from typing import Any

from axes.utils import reset as unlock
from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import UserChangeForm, UserCreationForm
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from portal.revisions import roles
from portal.revisions.models import AuditEvent, KnownLabel
from portal.staff.accounts import signin
from portal.staff.language import say
from portal.staff.site import site
from portal.staff.templatetags.staff import moment
from portal.staff.versions import history
from projections.catalogue.dimensions import SEX

_WORDS = {"total": _("Total"), "unknown": _("Not stated")}
_ROLES = {roles.EDITORS: _("Editor"), roles.APPROVERS: _("Approver")}


def roles_of(user: Any) -> list[str]:
    named = [str(_ROLES.get(group.name, group.name)) for group in user.groups.all()]
    return [str(_("Administrator")), *named] if user.is_superuser else named


class RolesField(forms.ModelMultipleChoiceField):
    def __init__(self) -> None:
        super().__init__(
            Group.objects.filter(name__in=list(_ROLES)).order_by("-name"),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            label=_("Roles"),
            help_text=_(
                "An editor prepares and runs revisions. An approver approves, publishes and "
                "withdraws them. Someone with neither role can only look."
            ),
        )

    def label_from_instance(self, obj: Any) -> str:
        return str(_ROLES[obj.name])


class NewStaffForm(UserCreationForm):
    groups = RolesField()


class StaffForm(UserChangeForm):
    groups = RolesField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password"].widget.template_name = "staff/widgets/password.html"
        self.fields["password"].help_text = ""
        if administrator := self.fields.get("is_superuser"):
            administrator.label = _("Administrator")
            administrator.help_text = _("Manages users, and has both roles.")


@admin.register(User, site=site)
class StaffAdmin(UserAdmin):
    form, add_form = StaffForm, NewStaffForm
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "groups"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Access"), {"fields": ["groups", "is_superuser", "is_active"]}),
    ]
    filter_horizontal = list_filter = ()
    list_display = ["username", "role_names", "two_step", "is_active", "last_login"]
    actions = ["reset_two_step", "unlock_sign_in"]

    def get_form(self, *args: Any, **kwargs: Any) -> Any:
        """Django's own Spanish for this help is misspelt."""
        help_texts = {"username": _("Letters, digits and @ . + - _, with no spaces.")}
        return super().get_form(*args, help_texts=help_texts, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """The last administrator must not be able to lock everyone out."""
        return ["is_superuser", "is_active"] if obj == request.user else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The audit log names them, so people are made inactive instead."""
        return False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.is_staff = True
        super().save_model(request, obj, form, change)

    @admin.display(description=_("Roles"))
    def role_names(self, user: User) -> str:
        return ", ".join(roles_of(user))

    @admin.display(description=_("Two-step verification"))
    def two_step(self, user: User) -> Any:
        return _("On") if signin.device_of(user) else _("Off")

    @admin.action(description=_("Reset two-step verification"), permissions=["change"])
    def reset_two_step(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            signin.turn_off(user)
            self.log_change(request, user, str(_("Reset two-step verification")))
        self.message_user(request, _("They can sign in with their password and set it up again."))

    @admin.action(description=_("Unlock sign-in"), permissions=["change"])
    def unlock_sign_in(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            unlock(username=user.get_username())
        self.message_user(request, _("They can try to sign in again."))


class ReadOnlyList(admin.ModelAdmin):
    """Anyone may read it, and nobody adds to it or edits it."""

    title: Any
    list_display_links = None
    show_facets = admin.ShowFacets.NEVER

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": self.title})

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission


@admin.register(KnownLabel, site=site)
class KnownLabelAdmin(ReadOnlyList):
    title = _("Remembered labels")
    fields = list_display = ("label", "dimension", "stands_for", "actor_name", "when")
    list_filter = ["dimension"]
    search_fields = ["label", "meaning", "place"]
    actions = ["forget"]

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


@admin.register(AuditEvent, site=site)
class AuditAdmin(ReadOnlyList):
    title = _("Audit log")
    fields = list_display = ("when", "slug", "number", "action", "who", "what")
    actions = None
    list_filter = ["slug", "action"]
    search_fields = ["slug", "actor_name"]
    ordering = ["-pk"]

    @admin.display(description=_("When"), ordering="pk")
    def when(self, event: AuditEvent) -> str:
        return moment(event.at)

    @admin.display(description=_("Who"), ordering="actor_name")
    def who(self, event: AuditEvent) -> Any:
        return event.actor_name or _("System")

    @admin.display(description=_("Details"))
    def what(self, event: AuditEvent) -> str:
        return render_to_string("staff/details.html", {"details": history.details(event)})
