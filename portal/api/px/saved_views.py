"""The routes under /px/v2/savedqueries."""

from django.conf import settings
from django.http import HttpResponse
from rest_framework.request import Request

from portal.api import openapi
from portal.api.px import documents, output, serializers
from portal.api.px.saved import SavedQuery
from portal.api.px.views import FIGURES, OUTPUT, PxView, described

_ID = openapi.in_path("query", "The id that saving it gave.")


class Save(PxView):
    @described(
        "save_query",
        "An id for a selection, by which it can be asked for again",
        {201: serializers.PxSavedQueryAnswer},
        errors=(403, 404, 410, 415),
        request=serializers.PxSavedQuery,
    )
    def post(self, request: Request) -> HttpResponse:
        saved = SavedQuery.of(self.body(serializers.PxSavedQuery))
        query = saved.query(request)
        query.select(limit=settings.COHORTE_CELL_LIMIT)
        output.Output.asked_for(self.parameters, saved.body)
        response = self.answer(saved.document(query.table, self.language))
        response.status_code = 201
        return response


class Saved(PxView):
    @described("get_saved_query", "A saved query", serializers.PxSavedQueryAnswer, _ID)
    def get(self, request: Request, query: str) -> HttpResponse:
        saved = SavedQuery.with_id(query)
        return self.answer(saved.document(saved.query(request).table, self.language))


class SavedSelection(PxView):
    @described(
        "get_saved_selection",
        "A saved query's selection, with codes in place of expressions",
        serializers.PxSelection,
        _ID,
    )
    def get(self, request: Request, query: str) -> HttpResponse:
        chosen, path = SavedQuery.with_id(query).query(request), f"savedqueries/{query}/selection"
        return self.answer(documents.selection(chosen, path, self.language))


class SavedData(PxView):
    @described(
        "get_saved_data", "A saved query's figures", FIGURES, _ID, *OUTPUT, errors=(403, 404, 410)
    )
    def get(self, request: Request, query: str) -> HttpResponse:
        saved = SavedQuery.with_id(query)
        self.language = self.asked_language or saved.body.get("language") or self.language
        return self.serve(saved.query(request), saved.body)
