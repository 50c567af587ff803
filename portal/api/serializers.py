"""The shapes of the API's JSON, for its OpenAPI description."""

from rest_framework import serializers as s


class Problem(s.Serializer):
    type = s.CharField()
    title = s.CharField()
    status = s.IntegerField()
    code = s.CharField(help_text="The kind of error, which does not change with the language.")
    detail = s.CharField(help_text="The cause, for people.")
    parameter = s.CharField(required=False)
    valid = s.ListField(child=s.CharField(), required=False, help_text="What it would take.")
    retry_after = s.IntegerField(required=False, help_text="Seconds.")
    version = s.IntegerField(required=False, help_text="The version that was withdrawn.")
    withdrawn_at = s.DateTimeField(required=False)
    note = s.CharField(required=False, help_text="Why it was withdrawn.")


class Code(s.Serializer):
    code = s.CharField()
    label = s.CharField()


class Licence(s.Serializer):
    name = s.CharField()
    url = s.URLField()


class Provenance(s.Serializer):
    revision = s.CharField()
    version = s.IntegerField()
    scenario = s.CharField()
    example = s.BooleanField(help_text="If true, these are not official figures.")
    source = s.CharField()
    citation = s.CharField()
    licence = Licence()


class Timing(s.Serializer):
    period = s.CharField(allow_null=True, help_text="The date or interval that a year stands for.")
    last_estimate = s.IntegerField(
        allow_null=True, help_text="Later years are projections; if null, all are."
    )


class TableSummary(s.Serializer):
    name = s.CharField()
    label = s.CharField()
    definition = s.CharField()
    unit = s.CharField()
    additive = s.BooleanField(help_text="Whether totals and age groups can be asked for.")
    checksum = s.CharField(help_text="SHA-256 of the stored table.")
    url = s.URLField()


class Member(Code):
    definition = s.CharField(required=False)
    unit = s.CharField(required=False)
    decimals = s.IntegerField(required=False)
    departments = s.ListField(child=s.CharField(), required=False, help_text="Those of a group.")


class Dimension(s.Serializer):
    name = s.CharField()
    label = s.CharField()
    summable = s.BooleanField()
    total = s.CharField(allow_null=True, help_text="The member that `total` gives, if any.")
    members = Member(many=True)


class TableSerializer(TableSummary, Provenance, Timing):
    has_basis = s.BooleanField(
        help_text="Whether `basis=true` can be asked for: not of a version computed before 0.3.0."
    )
    decimals = s.IntegerField(help_text="How many to display.")
    cells = s.IntegerField()
    dimensions = Dimension(many=True)
    show = s.ListField(child=s.CharField())
    downloads = s.DictField(child=s.URLField())


class RevisionSummary(s.Serializer):
    slug = s.CharField()
    version = s.IntegerField()
    title = s.CharField()
    description = s.CharField()
    example = s.BooleanField(help_text="If true, these are not official figures.")
    published_at = s.DateTimeField()
    scenarios = Code(many=True)
    url = s.URLField()
    tables_url = s.URLField()
    workbook_url = s.URLField()


class Version(s.Serializer):
    version = s.IntegerField()
    published_at = s.DateTimeField()
    correction_note = s.CharField()
    withdrawn_at = s.DateTimeField(allow_null=True)
    withdrawal_note = s.CharField()
    url = s.URLField()


class Input(s.Serializer):
    kind = s.CharField()
    rows = s.IntegerField()
    checksum = s.CharField()


class Revision(RevisionSummary, Provenance):
    tables = TableSummary(many=True)
    versions = Version(many=True)
    settings = s.DictField(help_text="Its hypotheses, as in `revision.toml`.")
    inputs = Input(many=True)


class Root(s.Serializer):
    revisions = s.URLField()
    openapi = s.URLField()
    docs = s.URLField()
    pxwebapi = s.URLField()


class BasisMeaning(s.Serializer):
    label = s.CharField()
    definition = s.CharField()


class Records(Provenance, Timing):
    table = s.CharField()
    title = s.CharField()
    unit = s.CharField()
    show = s.CharField()
    share_of = s.ListField(child=s.CharField())
    base = s.IntegerField(allow_null=True)
    notes = s.ListField(child=s.CharField())
    dimensions = s.ListField(child=s.CharField())
    labels = s.DictField(child=s.DictField(child=s.CharField()))
    basis = s.DictField(
        child=BasisMeaning(), required=False, help_text="With `basis=true`: what its codes mean."
    )
    data = s.ListField(child=s.DictField(), help_text="The rows of tidy CSV.")


class Category(s.Serializer):
    index = s.DictField(child=s.IntegerField())
    label = s.DictField(child=s.CharField())
    note = s.DictField(child=s.ListField(child=s.CharField()), required=False)
    unit = s.DictField(child=s.DictField(), required=False)


class JsonStatDimension(s.Serializer):
    label = s.CharField()
    category = Category()
    extension = s.DictField(required=False)


class JsonStat(s.Serializer):
    """A JSON-stat 2.0 dataset."""

    version = s.CharField()
    label = s.CharField()
    source = s.CharField()
    updated = s.DateField()
    note = s.ListField(child=s.CharField())
    id = s.ListField(child=s.CharField())
    size = s.ListField(child=s.IntegerField())
    role = s.DictField(child=s.ListField(child=s.CharField()))
    dimension = s.DictField(child=JsonStatDimension())
    extension = s.DictField()
    value = s.ListField(child=s.FloatField(allow_null=True))
    status = s.DictField(
        child=s.CharField(),
        required=False,
        help_text="The basis of each value that exists, by its position, if the version has one.",
    )

    def get_fields(self) -> dict[str, s.Field]:
        return super().get_fields() | {"class": s.CharField()}
