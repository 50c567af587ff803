"""A person's own account: roles, password and two-step verification."""

from base64 import b32encode

import django_otp
import segno
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from portal.staff import signin
from portal.staff.admin import roles_of
from portal.staff.views.common import StaffRequest, page, posted


def account(request: StaffRequest) -> HttpResponse:
    device = signin.device_of(request.user) or signin.device_to_enrol(request.user)
    form = signin.CodeForm(device, posted(request))
    if form.is_valid():
        if not device.confirmed:
            device.confirmed = True
            device.save()
            django_otp.login(request, device)
            messages.success(request, _("Two-step verification is on."))
        elif not settings.COHORTE_REQUIRE_TOTP:
            device.delete()
            messages.success(request, _("Two-step verification is off."))
        return redirect("staff:account")
    context = {"enrolled": device.confirmed, "required": settings.COHORTE_REQUIRE_TOTP}
    if not device.confirmed:
        context["picture"] = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        context["key"] = b32encode(device.bin_key).decode()
    return page(
        request, "account", _("My account"), form=form, roles=roles_of(request.user), **context
    )
