from django.urls import include, path

urlpatterns = [
    path("", include("portal.staff.urls")),
    path("", include("portal.api.urls")),
    path("", include("portal.pages.urls")),
]
