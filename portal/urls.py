from django.contrib import admin
from django.urls import include, path

admin.autodiscover()

urlpatterns = [
    path("", include("portal.api.urls")),
    path("", include("portal.staff.urls")),
    path("", include("portal.reports.urls")),
    path("", include("portal.pages.urls")),
]

handler400 = "portal.pages.views.errors.bad_request"
handler403 = "portal.pages.views.errors.forbidden"
handler404 = "portal.pages.views.errors.not_found"
handler500 = "portal.pages.views.errors.server_error"
