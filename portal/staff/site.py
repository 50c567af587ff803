"""The admin site. Every staff page passes through its guard."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from portal.revisions import roles
from portal.revisions.models import RELEASED, Version
from portal.revisions.office import identity
from portal.staff.accounts import signin

_BEFORE_ENROLLING = ("staff:account", "admin:logout")


class StaffSite(admin.AdminSite):
    site_title = site_header = "Cohorte"
    enable_nav_sidebar = False
    login_form = signin.SignInForm
    login_template = "staff/sign_in.html"

    def has_permission(self, request: HttpRequest) -> bool:
        return super().has_permission(request) and not signin.owes_code(request)

    def admin_view(self, view: Callable, cacheable: bool = False) -> Any:
        @wraps(view)
        def once_enrolled(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
            if signin.must_enrol(request) and (
                request.resolver_match.view_name not in _BEFORE_ENROLLING
            ):
                return redirect("staff:account")
            return view(request, *args, **kwargs)

        return super().admin_view(once_enrolled, cacheable)

    def each_context(self, request: Any) -> dict[str, Any]:
        return super().each_context(request) | {
            "office": identity.current().name,
            "single_user": settings.COHORTE_SINGLE_USER,
            "can_edit": roles.can_edit(request.user),
            "can_approve": roles.can_approve(request.user),
        }

    def index(self, request: HttpRequest, extra_context: Any = None) -> TemplateResponse:
        versions = Version.objects.select_related("revision", "last_editor").order_by("-created_at")
        latest: dict[int, Version] = {}
        for version in versions.filter(state__in=RELEASED):
            latest.setdefault(version.revision_id, version)
        context = {
            "title": _("Revisions"),
            "open": versions.exclude(state__in=RELEASED),
            "released": list(latest.values()),
        }
        return TemplateResponse(request, "staff/index.html", self.each_context(request) | context)


site = StaffSite()
site.disable_action("delete_selected")
