from django.urls import URLPattern, include, path
from django.views.i18n import set_language

from portal.pages import preview
from portal.staff.accounts import views as account
from portal.staff.admin import site
from portal.staff.comparing import hindsight_views
from portal.staff.comparing import views as compare
from portal.staff.hypotheses import views as hypotheses
from portal.staff.inputs import grid_views
from portal.staff.inputs import views as inputs
from portal.staff.office import views as office
from portal.staff.review import report_views, step_views
from portal.staff.review import views as review
from portal.staff.running import views as runs
from portal.staff.texts import views as texts
from portal.staff.versions import views as revisions
from portal.staff.workbench import views as workbench

_VERSION = "revision/<slug:slug>/<int:number>/"
_INPUT = _VERSION + "inputs/<slug:kind>/"
_SCENARIO = _VERSION + "scenarios/<slug:name>/"

_PAGES = (
    ("account/", account.account, "account"),
    ("office/", office.details, "office"),
    ("office/territories/", office.territories, "territories"),
    ("office/current/", office.current, "current"),
    ("office/pages/", office.pages, "pages"),
    ("office/pages/<int:pk>/", office.pages, "pages"),
    ("office/calendar/", office.calendar, "calendar"),
    ("office/calendar/<int:pk>/", office.calendar, "calendar"),
    ("new/", revisions.create, "create"),
    ("import/", revisions.import_figures, "import"),
    (_VERSION, revisions.summary, "version"),
    (_VERSION + "history/", revisions.version_history, "history"),
    (_VERSION + "last-revision/", hindsight_views.last_revision, "last_revision"),
    (_VERSION + "export/", revisions.export, "export"),
    (_VERSION + "step/<slug:name>/", step_views.step, "step"),
    (_VERSION + "inputs/", inputs.inputs, "inputs"),
    (_VERSION + "uploads/", inputs.upload_many, "upload_many"),
    (_VERSION + "uploads/<int:pk>/", inputs.resume_upload, "resume_upload"),
    (_VERSION + "uploads/<int:pk>/grid/", grid_views.upload_grid, "upload_grid"),
    (_INPUT, inputs.one_input, "input"),
    (_INPUT + "upload/", inputs.upload_one, "upload_one"),
    (_INPUT + "remove/", inputs.remove_input, "remove_input"),
    (_INPUT + "template/", inputs.template, "template"),
    (_INPUT + "original/", inputs.original, "original"),
    (_INPUT + "original/<int:addition>/", inputs.original, "original"),
    (_INPUT + "understood/", inputs.as_understood, "as_understood"),
    (_VERSION + "hypotheses/", hypotheses.hypotheses, "hypotheses"),
    (_VERSION + "workbench/", workbench.workbench, "workbench"),
    (_VERSION + "workbench/<slug:name>/", workbench.workbench, "workbench"),
    (_VERSION + "compare/", compare.compare, "compare"),
    (_VERSION + "kept/<int:pk>/", compare.arrange_kept, "arrange_kept"),
    (_VERSION + "run/<int:pk>/keep/", compare.keep, "keep_run"),
    (_VERSION + "usual-variants/", hypotheses.usual_variants, "usual_variants"),
    (_VERSION + "scenarios/", hypotheses.scenarios, "scenarios"),
    (_VERSION + "new-scenario/", hypotheses.scenario, "new_scenario"),
    (_SCENARIO, hypotheses.scenario, "scenario"),
    (_SCENARIO + "arrange/", hypotheses.arrange_scenario, "arrange_scenario"),
    (_VERSION + "run/", runs.run, "run"),
    (_VERSION + "run/start/", runs.start, "start_run"),
    (_VERSION + "run/<int:pk>/", runs.progress, "progress"),
    (_VERSION + "run/<int:pk>/cancel/", runs.cancel, "cancel_run"),
    (_VERSION + "texts/", texts.texts, "texts"),
    (_VERSION + "attachments/<str:filename>", texts.attachment, "attachment"),
    (_VERSION + "report/", report_views.report, "report"),
    (_VERSION + "report/<int:pk>.<slug:document>", report_views.report_file, "report_file"),
    (_VERSION + "results/", review.review, "review"),
    (_VERSION + "results/difference/", review.difference, "difference"),
    (_VERSION + "results/<slug:name>.<slug:extension>", review.table, "table"),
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
