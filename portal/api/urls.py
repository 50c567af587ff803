from django.urls import path, re_path
from django.views.generic import RedirectView

from portal.api import docs, views
from portal.api.base import unrouted
from portal.api.px import saved_views as saved
from portal.api.px import views as px

_REVISION = "api/v1/revisions/<str:slug>/"
_TABLE = _REVISION + "tables/<str:table>/"

app_name = "api"
urlpatterns = [
    path("api/v1/", views.Root.as_view(), name="root"),
    path("api/v1/revisions/", views.Revisions.as_view(), name="revisions"),
    path(_REVISION, views.Revision.as_view(), name="revision"),
    path(_REVISION + "tables/", views.TableList.as_view(), name="tables"),
    path(_TABLE, views.TableDetail.as_view(), name="table"),
    path(_TABLE + "data.<str:format>", views.Data.as_view(), name="data"),
    path(_REVISION + "workbook.xlsx", views.Workbook.as_view(), name="workbook"),
    path("api/v1/openapi.json", docs.OpenApi.as_view(), name="openapi"),
    path("api/docs/", docs.page, name="docs"),
    path("api/", RedirectView.as_view(pattern_name="api:docs")),
    path("px/v2/config", px.Config.as_view()),
    path("px/v2/tables", px.PxTableList.as_view()),
    path("px/v2/tables/<str:id>", px.PxTableDetail.as_view()),
    path("px/v2/tables/<str:id>/metadata", px.Metadata.as_view()),
    path("px/v2/tables/<str:id>/defaultselection", px.DefaultSelection.as_view()),
    path("px/v2/tables/<str:id>/data", px.Data.as_view()),
    path("px/v2/codelists/<str:id>", px.Codelist.as_view()),
    path("px/v2/savedqueries", saved.Save.as_view()),
    path("px/v2/savedqueries/<str:query>", saved.Saved.as_view()),
    path("px/v2/savedqueries/<str:query>/selection", saved.SavedSelection.as_view()),
    path("px/v2/savedqueries/<str:query>/data", saved.SavedData.as_view()),
    re_path(r"^(?:api/v1|px/v2)(?:/|\Z)", unrouted),
]
