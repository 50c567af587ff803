"""Saved queries. The id is the query itself, packed, so that the public side still only reads."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from django.http import HttpRequest

from portal.api.problems import Problem
from portal.api.px.query import Query
from portal.api.px.serializers import PxSavedQuery
from portal.api.px.tables import PxTable
from portal.tables.errors import SelectionError
from projections.text import Text

# Half of the request line that Gunicorn and nginx take.
_LONGEST_ID = 4000
_LONGEST_QUERY = 200_000
_UNKNOWN = Text("There is no such saved query. Its id may have been cut short.")
_TOO_LONG = Text("The selection is too long to be saved. Use expressions such as * or range(a,b).")


@dataclass(frozen=True)
class SavedQuery:
    id: str
    body: Mapping[str, Any]
    """As `PxSavedQuery` has checked it."""

    @classmethod
    def of(cls, body: Mapping[str, Any]) -> Self:
        body = {key: value for key, value in body.items() if key != "id" and value is not None}
        text = json.dumps(body, sort_keys=True, separators=(",", ":")).encode()
        id = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
        if len(id) > _LONGEST_ID or len(text) > _LONGEST_QUERY:
            raise SelectionError("bad_request", _TOO_LONG)
        return cls(id, body)

    @classmethod
    def with_id(cls, id: str) -> Self:
        unpacker = zlib.decompressobj()
        try:
            text = unpacker.decompress(base64.urlsafe_b64decode(id + "=="), _LONGEST_QUERY)
            body = PxSavedQuery(data=json.loads(text))
            if unpacker.eof and body.is_valid():
                return cls(id, body.validated_data)
        except (ValueError, zlib.error, RecursionError):
            pass
        raise Problem(404, "not_found", _UNKNOWN)

    def query(self, request: HttpRequest) -> Query:
        table = PxTable.with_id(request, self.body["tableId"])
        return Query.from_body(table, self.body["selection"])

    def document(self, table: PxTable, language: str) -> dict[str, Any]:
        """The specification has had it both bare and under `savedQuery`."""
        own = {"id": self.id, "language": language, "outputFormatParams": []} | dict(self.body)
        paths = {"self": "", "data": "/data", "selection": "/selection"}
        links = [
            table.link(rel, f"savedqueries/{self.id}{path}", own["language"])
            for rel, path in paths.items()
        ]
        return own | {"savedQuery": own, "links": links}
