"""A JSON column that keeps its keys in order."""

import json
from typing import Any

from django.db import models


class OrderedJSONField(models.Field):
    """PostgreSQL's `jsonb` sorts keys, and the order of scenarios is part of the settings."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Any:
        return self.to_python(value)

    def to_python(self, value: Any) -> Any:
        return json.loads(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> str:
        return json.dumps(value)

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj))
