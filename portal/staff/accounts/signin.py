"""Signing in, with a one-time code for those who have set one up."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_otp import verify_token
from django_otp.plugins.otp_totp.models import TOTPDevice

from portal.staff.accounts import recovery

_WRONG_CODE = _("That code is not right. Wait for the next one in your app and try again.")
_WRONG_RECOVERY = _("That recovery code is not right, or has been used.")
_RECOVERED = _(
    "You signed in with a recovery code, and have %(count)d left. If your phone is lost, set up "
    "another under “My account”."
)


def device_of(user: Any) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def owes_code(request: HttpRequest) -> bool:
    """Whether this session began without the code that its user has since set up."""
    user: Any = request.user
    return not user.is_verified() and device_of(user) is not None


def must_enrol(request: HttpRequest) -> bool:
    user: Any = request.user
    return settings.COHORTE_REQUIRE_TOTP and not user.is_verified()


def _code_field(*, digits: bool = True, **options: Any) -> forms.CharField:
    typing = {"autocomplete": "one-time-code", "autocapitalize": "none"}
    typing |= {"inputmode": "numeric", "class": "number"} if digits else {}
    return forms.CharField(label=_("Verification code"), widget=forms.TextInput(typing), **options)


def _accepts(device: TOTPDevice, code: str) -> bool:
    """django-otp slows repeated failures and refuses a code that was used before."""
    return verify_token(device.user, device.persistent_id, code.replace(" ", "")) is not None


class SignInForm(AdminAuthenticationForm):
    """Password and code go together, so that no session ever stands on a password alone."""

    code = _code_field(
        digits=False,
        required=False,
        help_text=_("Only if you use two-step verification. A recovery code works too."),
    )
    error_messages = {
        **AdminAuthenticationForm.error_messages,
        "invalid_login": _("The username or the password is not right."),
    }

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if device := device_of(user):
            if not self.cleaned_data.get("code"):
                raise ValidationError(_("Type your password again, with the code from your app."))
            if recovery.looks_like_one(self.cleaned_data["code"]):
                self._recover(user)
            elif _accepts(device, self.cleaned_data["code"]):
                user.otp_device = device
            else:
                raise ValidationError(_WRONG_CODE)

    def _recover(self, user: Any) -> None:
        if not (device := recovery.spend(user, self.cleaned_data["code"])):
            raise ValidationError(_WRONG_RECOVERY)
        user.otp_device = device
        if self.request:
            messages.warning(self.request, _RECOVERED % {"count": recovery.left(user)})


class CodeForm(forms.Form):
    code = _code_field(help_text=_("The six digits that your app shows."))

    def __init__(self, device: TOTPDevice, posted: Any = None) -> None:
        super().__init__(posted, label_suffix="")
        self.device = device

    def clean_code(self) -> str:
        if not _accepts(self.device, self.cleaned_data["code"]):
            raise ValidationError(_WRONG_CODE)
        self.device.refresh_from_db()
        return self.cleaned_data["code"]


def device_to_enrol(user: User) -> TOTPDevice:
    waiting = TOTPDevice.objects.filter(user=user, confirmed=False).first()
    return waiting or TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def turn_off(user: Any) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    recovery.revoke(user)
