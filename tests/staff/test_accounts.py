"""Signing in, two-step verification, users and the audit log."""

import re
from base64 import b32decode
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import Group, User
from django.db.models import F
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_static.models import StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from portal.pages import preview
from portal.revisions.models import AuditEvent
from tests import support
from tests.staff.helpers import follow, press, text_of

pytestmark = pytest.mark.django_db

PASSWORD = "una clave bastante larga"
USERS = "/admin/auth/user/"
LOG = "/admin/revisions/auditevent/"


@pytest.fixture(autouse=True)
def user(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0
    return support.make_editor("demographer", password=PASSWORD)


def sign_in(password=PASSWORD, code=""):
    typed = {"username": "demographer", "password": password, "code": code}
    return press(Client().get("/admin/", follow=True), "Ingresar", typed)


def is_in(page):
    return page.client.get("/admin/").status_code == 200


def code(key, drift=0):
    return f"{totp(key, drift=drift):06}"


def enrol(page):
    page = page.client.get("/admin/account/")
    key = b32decode(re.search(r'id="key">(\w+)<', page.text)[1])
    assert "no es correcto" in press(page, "Activar", {"code": code(key, drift=9)}).text
    done = press(page, "Activar", {"code": code(key)})
    assert "quedó activada" in done.text
    page.client.recovery_codes = codes_in(done)
    return key


def codes_in(page):
    return re.findall(r"<li><code>([\w-]+)<", page.text)


def act_on(administrator, user, action):
    administrator.post(USERS, {"action": action, "_selected_action": user.pk})


def test_wrong_passwords_lock_the_account_until_it_is_unlocked(administrator, user, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT - 1):
        assert "no son correctos" in sign_in("wrong").text
    assert sign_in("wrong").status_code == 429
    page = sign_in()
    assert "Demasiados intentos" in page.text and not is_in(page)
    act_on(administrator, user, "unlock_sign_in")
    assert is_in(sign_in())


def test_attempts_during_a_lockout_do_not_restart_it(settings):
    def wait(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    for _ in range(settings.AXES_FAILURE_LIMIT):
        sign_in("wrong")
    wait(14)
    assert sign_in("wrong").status_code == sign_in().status_code == 429
    wait(2)
    assert is_in(sign_in())


def test_a_recovery_code_works_once_with_the_password_and_is_stored_nowhere():
    page = sign_in()
    enrol(page)
    first, second, *others = page.client.recovery_codes
    assert len({first, second, *others}) == 10
    assert not is_in(sign_in("wrong", first))
    stored = str([*StaticToken.objects.values(), *AccessAttempt.objects.values()])
    assert first not in stored and first.replace("-", "") not in stored
    assert not is_in(sign_in(code=StaticToken.objects.first().token))
    recovered = sign_in(code=first)
    assert is_in(recovered) and "le quedan 9" in recovered.text
    assert "ya se usó" in sign_in(code=first).text
    assert is_in(sign_in(code=second.upper().replace("-", " ")))
    assert second not in page.client.get("/admin/account/").text


def test_a_lost_phone_is_replaced_with_no_administrator(settings):
    settings.COHORTE_REQUIRE_TOTP = True
    before = sign_in()
    lost = enrol(before)
    page = sign_in(code=before.client.recovery_codes[0])
    page.client.get("/admin/account/")
    assert not is_in(sign_in())
    new = enrol(page)
    assert is_in(page) and not is_in(before)
    assert not is_in(sign_in(code=code(lost, drift=1)))
    assert not is_in(sign_in(code=before.client.recovery_codes[1]))
    assert is_in(sign_in(code=code(new, drift=1)))


def test_new_recovery_codes_need_the_app_and_replace_the_old():
    page, button = sign_in(), "Generar nuevos códigos de recuperación"
    key = enrol(page)
    account = page.client.get("/admin/account/")
    assert not codes_in(press(account, button, {"code": code(key, drift=9)}))
    fresh = codes_in(press(account, button, {"code": code(key, drift=1)}))
    assert not is_in(sign_in(code=page.client.recovery_codes[0]))
    assert is_in(sign_in(code=fresh[0]))


def test_after_enrolling_a_password_alone_is_not_enough():
    earlier, page = sign_in(), sign_in()
    key = enrol(page)
    assert is_in(page) and not is_in(earlier)
    assert "_auth_user_id" not in sign_in().client.session
    assert not is_in(sign_in(code=code(key, drift=9)))
    assert not is_in(sign_in("wrong", code(key, drift=1)))
    fresh = code(key, drift=1)
    assert is_in(sign_in(code=fresh))
    assert not is_in(sign_in(code=fresh))


def test_wrong_codes_slow_the_next_attempt(settings):
    key = enrol(sign_in())
    settings.OTP_TOTP_THROTTLE_FACTOR = 60
    sign_in(code=code(key, drift=9))
    assert not is_in(sign_in(code=code(key, drift=1)))


def test_it_is_turned_off_with_a_code():
    page = sign_in()
    key = enrol(page)
    press(page.client.get("/admin/account/"), "Desactivar", {"code": code(key, drift=1)})
    assert is_in(sign_in()) and not StaticToken.objects.exists()


def test_an_administrator_resets_it(administrator, editor, user):
    enrol(sign_in())
    act_on(editor, user, "reset_two_step")
    assert TOTPDevice.objects.exists()
    act_on(administrator, user, "reset_two_step")
    assert is_in(sign_in()) and not StaticToken.objects.exists()


def test_where_it_is_required_nothing_opens_before_enrolling(settings, computed):
    settings.COHORTE_REQUIRE_TOTP = True
    page = sign_in()
    assert "exige la verificación en dos pasos" in page.text
    for address in ("/admin/", LOG, preview.address(computed)):
        assert page.client.get(address)["Location"] == "/admin/account/"
    key = enrol(page)
    assert page.client.get(preview.address(computed)).status_code == 200
    page.client.post("/admin/account/", {"code": code(key, drift=1)})
    assert TOTPDevice.objects.get().confirmed


def test_an_administrator_adds_a_user_with_a_role(administrator, editor):
    role = Group.objects.get(name="Approvers").pk
    typed = {"username": "nueva", "password1": PASSWORD, "password2": PASSWORD, "groups": role}
    assert editor.post(USERS + "add/", typed).status_code == 403
    administrator.post(USERS + "add/", typed)
    added = User.objects.get(username="nueva")
    assert added.is_staff and added.has_perm("revisions.approve_revisions")
    assert not added.has_perm("revisions.edit_revisions")
    assert "nueva Aprobación" in text_of(administrator.get(USERS))


def test_an_administrator_cannot_lock_herself_out(administrator):
    own = f"{USERS}{administrator.user.pk}/"
    assert administrator.post(own + "change/", {"username": "administrator"}).status_code == 302
    assert administrator.post(own + "delete/", {"post": "yes"}).status_code == 403
    assert administrator.get(USERS).status_code == 200


def test_the_audit_log_is_read_by_all_and_changed_by_none(approver, administrator, draft):
    assert "prueba 1" in text_of(follow(approver.get("/admin/"), "Registro de auditoría"))
    event = f"{LOG}{AuditEvent.objects.get().pk}/"
    for address in (LOG + "add/", event + "change/", event + "delete/"):
        assert administrator.post(address, {"post": "yes"}).status_code == 403


def test_the_stock_pages_open(administrator, draft):
    own, event = f"{USERS}{administrator.user.pk}/", AuditEvent.objects.get().pk
    for address in (own + "change/", own + "password/", f"{LOG}{event}/change/", "/admin/auth/"):
        assert administrator.get(address).status_code == 200
    assert administrator.get("/admin/password_change/").status_code == 200
    assert not is_in(press(administrator.get("/admin/"), "Salir"))


def test_the_language_is_switched(editor):
    editor.post("/admin/language/", {"language": "en", "next": "/admin/"})
    assert "New revision" in editor.get("/admin/").text
