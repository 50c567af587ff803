"""A person's own account: roles, password and two-step verification."""

from base64 import b32encode

import django_otp
import segno
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from portal.staff.accounts import recovery, signin
from portal.staff.admin import roles_of
from portal.staff.shortcuts import StaffRequest, page, posted


def account(request: StaffRequest) -> HttpResponse:
    """Someone who came in with a recovery code is offered a new phone in place of the old."""
    user = request.user
    recovering = recovery.opened_the_session(user)
    device = (not recovering and signin.device_of(user)) or signin.device_to_enrol(user)
    form = signin.CodeForm(device, posted(request))
    if form.is_valid():
        if not device.confirmed:
            _enrol(request, device)
            return _new_codes(request)
        if "codes" in request.POST:
            return _new_codes(request)
        if not settings.COHORTE_REQUIRE_TOTP:
            signin.turn_off(user)
            messages.success(request, _("Two-step verification is off."))
        return redirect("staff:account")
    context = {
        "enrolled": device.confirmed,
        "required": settings.COHORTE_REQUIRE_TOTP,
        "recovering": recovering,
        "codes_left": recovery.left(user),
    }
    if not device.confirmed:
        context["picture"] = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        context["key"] = b32encode(device.bin_key).decode()
    return page(request, "account", _("My account"), form=form, roles=roles_of(user), **context)


@transaction.atomic
def _enrol(request: StaffRequest, device: TOTPDevice) -> None:
    TOTPDevice.objects.filter(user=request.user).exclude(pk=device.pk).delete()
    device.confirmed = True
    device.save()
    django_otp.login(request, device)
    messages.success(request, _("Two-step verification is on."))


def _new_codes(request: StaffRequest) -> HttpResponse:
    return page(request, "recovery_codes", _("Recovery codes"), codes=recovery.issue(request.user))
