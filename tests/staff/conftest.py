import pytest
from django.test import Client

from portal.revisions import actions
from tests import support
from tests.staff.helpers import EXAMPLE


def signed_in(user):
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    client.user = user
    return client


@pytest.fixture
def editor(db):
    return signed_in(support.make_editor())


@pytest.fixture
def colleague(db):
    return signed_in(support.make_editor("colleague"))


@pytest.fixture
def approver(db):
    return signed_in(support.make_approver())


@pytest.fixture
def administrator(db, django_user_model):
    return signed_in(django_user_model.objects.create_superuser("administrator"))


@pytest.fixture
def draft(editor):
    """With no inputs yet."""
    settings = {"title": "Prueba", "base_date": "2011-06-30", "horizon": 2050}
    return actions.create_revision(slug="prueba", settings=settings, actor=editor.user)


@pytest.fixture
def computed(db):
    """A draft with results."""
    return support.store_revision(support.revision_in(EXAMPLE), "prueba")
