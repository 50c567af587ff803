from django.urls import URLPattern, include, path
from django.views.i18n import set_language

from portal.pages import preview
from portal.staff.accounts.views import account
from portal.staff.admin import site
from portal.staff.comparing.last_revision_views import last_revision
from portal.staff.comparing.views import arrange_kept, compare, keep
from portal.staff.hypotheses.views import (
    arrange_scenario,
    hypotheses,
    scenario,
    scenarios,
    usual_variants,
)
from portal.staff.inputs.grid_views import upload_grid
from portal.staff.inputs.views import (
    as_understood,
    inputs,
    one_input,
    original,
    remove_input,
    resume_upload,
    template,
    upload_many,
    upload_one,
)
from portal.staff.office.views import calendar, current, details, pages, territories
from portal.staff.review.report_views import report, report_file
from portal.staff.review.step_views import step
from portal.staff.review.views import difference, review, table
from portal.staff.running.views import cancel, progress, run, start
from portal.staff.texts.views import attachment, texts
from portal.staff.versions.views import create, export, import_figures, summary, version_history
from portal.staff.workbench.views import workbench

_VERSION = "revision/<slug:slug>/<int:number>/"
_INPUT = _VERSION + "inputs/<slug:kind>/"
_SCENARIO = _VERSION + "scenarios/<slug:name>/"

_PAGES = (
    ("account/", account, "account"),
    ("office/", details, "office"),
    ("office/territories/", territories, "territories"),
    ("office/current/", current, "current"),
    ("office/pages/", pages, "pages"),
    ("office/pages/<int:pk>/", pages, "pages"),
    ("office/calendar/", calendar, "calendar"),
    ("office/calendar/<int:pk>/", calendar, "calendar"),
    ("new/", create, "create"),
    ("import/", import_figures, "import"),
    (_VERSION, summary, "version"),
    (_VERSION + "history/", version_history, "history"),
    (_VERSION + "last-revision/", last_revision, "last_revision"),
    (_VERSION + "export/", export, "export"),
    (_VERSION + "step/<slug:name>/", step, "step"),
    (_VERSION + "inputs/", inputs, "inputs"),
    (_VERSION + "uploads/", upload_many, "upload_many"),
    (_VERSION + "uploads/<int:pk>/", resume_upload, "resume_upload"),
    (_VERSION + "uploads/<int:pk>/grid/", upload_grid, "upload_grid"),
    (_INPUT, one_input, "input"),
    (_INPUT + "upload/", upload_one, "upload_one"),
    (_INPUT + "remove/", remove_input, "remove_input"),
    (_INPUT + "template/", template, "template"),
    (_INPUT + "original/", original, "original"),
    (_INPUT + "original/<int:addition>/", original, "original"),
    (_INPUT + "understood/", as_understood, "as_understood"),
    (_VERSION + "hypotheses/", hypotheses, "hypotheses"),
    (_VERSION + "workbench/", workbench, "workbench"),
    (_VERSION + "workbench/<slug:name>/", workbench, "workbench"),
    (_VERSION + "compare/", compare, "compare"),
    (_VERSION + "kept/<int:pk>/", arrange_kept, "arrange_kept"),
    (_VERSION + "run/<int:pk>/keep/", keep, "keep_run"),
    (_VERSION + "usual-variants/", usual_variants, "usual_variants"),
    (_VERSION + "scenarios/", scenarios, "scenarios"),
    (_VERSION + "new-scenario/", scenario, "new_scenario"),
    (_SCENARIO, scenario, "scenario"),
    (_SCENARIO + "arrange/", arrange_scenario, "arrange_scenario"),
    (_VERSION + "run/", run, "run"),
    (_VERSION + "run/start/", start, "start_run"),
    (_VERSION + "run/<int:pk>/", progress, "progress"),
    (_VERSION + "run/<int:pk>/cancel/", cancel, "cancel_run"),
    (_VERSION + "texts/", texts, "texts"),
    (_VERSION + "attachments/<str:filename>", attachment, "attachment"),
    (_VERSION + "report/", report, "report"),
    (_VERSION + "report/<int:pk>.<slug:document>", report_file, "report_file"),
    (_VERSION + "results/", review, "review"),
    (_VERSION + "results/difference/", difference, "difference"),
    (_VERSION + "results/<slug:name>.<slug:extension>", table, "table"),
)

_own: list[URLPattern] = [
    path("language/", set_language, name="language"),
    *(path(route, site.admin_view(view), name=name) for route, view, name in _PAGES),
]

urlpatterns = [
    path("admin/", include((_own, "staff"))),
    path("admin/preview/", include(preview.patterns(site.admin_view))),
    path("admin/", site.urls),
]
