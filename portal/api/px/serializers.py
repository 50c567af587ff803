"""The body of a POST, which is checked, and the shapes of the answers, for OpenAPI."""

from typing import Any

from rest_framework import serializers as s

from portal.api.parameters import LANGUAGES
from portal.api.serializers import Code
from portal.tables.errors import unknown_parameter


class Strict(s.Serializer):
    """A misspelt key would otherwise be a filter that is ignored."""

    def to_internal_value(self, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in self.fields:
                raise unknown_parameter(key, self.fields)
        return super().to_internal_value(data)


def _codes() -> s.ListField:
    child = s.CharField(trim_whitespace=False)
    return s.ListField(child=child, required=False, allow_null=True, max_length=5_000)


class PxVariableSelection(Strict):
    variableCode = s.CharField()
    valueCodes = _codes()
    codelist = s.CharField(required=False, allow_null=True, allow_blank=True)
    codeList = s.CharField(required=False, allow_null=True, allow_blank=True)
    outputValues = s.CharField(required=False, allow_null=True, allow_blank=True)


class PxPlacement(Strict):
    heading = _codes()
    stub = _codes()


class PxSelection(Strict):
    selection = PxVariableSelection(many=True, required=False)
    placement = PxPlacement(required=False, allow_null=True)
    language = s.CharField(required=False, help_text="As `defaultselection` gives it; see `lang`.")
    links = s.ListField(child=s.DictField(), required=False, help_text="Likewise; has no effect.")


class PxSavedQuery(Strict):
    id = s.CharField(required=False, allow_null=True, allow_blank=True, help_text="Has no effect.")
    tableId = s.CharField()
    selection = PxSelection()
    language = s.ChoiceField(LANGUAGES, required=False)
    outputFormat = s.CharField(required=False, allow_null=True)
    outputFormatParams = _codes()


class PxLink(s.Serializer):
    rel = s.CharField()
    hreflang = s.CharField()
    href = s.URLField()


class PxSavedQueryAnswer(s.Serializer):
    id = s.CharField()
    language = s.CharField()
    savedQuery = PxSavedQuery()
    links = PxLink(many=True)


class PxConfig(s.Serializer):
    apiVersion = s.CharField()
    appVersion = s.CharField()
    languages = s.ListField(child=s.DictField(child=s.CharField()))
    defaultLanguage = s.CharField()
    maxDataCells = s.IntegerField()
    maxCallsPerTimeWindow = s.IntegerField()
    timeWindow = s.IntegerField()
    license = s.CharField()
    sourceReferences = s.ListField(child=s.DictField(child=s.CharField()))
    defaultDataFormat = s.CharField()
    dataFormats = s.ListField(child=s.CharField())
    features = s.ListField(child=s.DictField())


class PxTable(s.Serializer):
    type = s.CharField()
    id = s.CharField()
    label = s.CharField()
    description = s.CharField()
    updated = s.DateTimeField()
    firstPeriod = s.CharField()
    lastPeriod = s.CharField()
    category = s.CharField()
    variableNames = s.ListField(child=s.CharField())
    discontinued = s.BooleanField()
    source = s.CharField()
    subjectCode = s.CharField()
    timeUnit = s.CharField()
    paths = s.ListField(child=s.ListField(child=s.DictField(child=s.CharField())))
    links = PxLink(many=True)
    language = s.CharField(required=False)


class PxPage(s.Serializer):
    pageNumber = s.IntegerField()
    pageSize = s.IntegerField()
    totalElements = s.IntegerField()
    totalPages = s.IntegerField()
    links = PxLink(many=True)


class PxTables(s.Serializer):
    language = s.CharField()
    tables = PxTable(many=True)
    page = PxPage()
    links = PxLink(many=True)


class PxValueMap(Code):
    valueMap = s.ListField(child=s.CharField())


class PxCodelist(s.Serializer):
    id = s.CharField()
    label = s.CharField()
    language = s.CharField()
    languages = s.ListField(child=s.CharField())
    elimination = s.BooleanField()
    type = s.CharField()
    values = PxValueMap(many=True)
    links = PxLink(many=True)
