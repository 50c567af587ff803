"""The public site's addresses."""

from django.urls import path

from portal.pages.frame.responses import public
from portal.pages.routes import CHARTS, FILES, PAGES, in_both_languages
from portal.pages.views import indexes

app_name = "pages"
urlpatterns = [
    *in_both_languages([*PAGES, *FILES, *CHARTS, ("feed.xml", indexes.feed, "feed")], public),
    path("sitemap.xml", public(indexes.sitemap, "es"), name="sitemap"),
    path("robots.txt", public(indexes.robots, "es")),
    path("logo", indexes.logo, name="logo"),
]
