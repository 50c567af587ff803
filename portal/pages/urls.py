"""The public site's addresses."""

from django.urls import path

from portal.pages.frame.responses import public
from portal.pages.routes import downloads, in_both_languages, pages
from portal.pages.views import indexes, office

app_name = "pages"
urlpatterns = [
    *in_both_languages([*pages(), *downloads(), ("feed.xml", indexes.feed, "feed")], public),
    path("sitemap.xml", public(indexes.sitemap, "es"), name="sitemap"),
    path("robots.txt", public(indexes.robots, "es")),
    path("logo", office.logo, name="logo"),
    path("office.css", office.styles, name="styles"),
]
