"""Say what is wrong with settings, in both languages."""

from pydantic import ValidationError

from projections.text import ProjectionError, Text, joined, same

_WHOLE = Text("must be a whole number")
_NUMBER = Text("must be a number")
_NOT_VALID = Text("is not a valid value")
_PROBLEMS = {
    "extra_forbidden": Text("there is no such setting"),
    "missing": Text("is missing"),
    "greater_than": Text("must be over {gt}"),
    "greater_than_equal": Text("must be at least {ge}"),
    "less_than": Text("must be under {lt}"),
    "less_than_equal": Text("must be at most {le}"),
    "literal_error": Text("must be one of {expected}"),
    "int_parsing": _WHOLE,
    "int_type": _WHOLE,
    "int_from_float": _WHOLE,
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "finite_number": _NUMBER,
    "date_from_datetime_parsing": Text("must be a date, as in 2023-06-30"),
    "string_too_long": Text("must have at most {max_length} characters"),
    "too_long": Text("must have at most {max_length} items"),
    "string_pattern_mismatch": Text("must have the form {pattern}"),
}


class SettingsError(ProjectionError):
    """`problems` pairs each wrong setting's dotted path with what is wrong."""

    def __init__(self, problems: list[tuple[str, Text]]) -> None:
        self.problems = problems
        each = (same("{path}: {text}").format(path=path, text=text) for path, text in problems)
        super().__init__(Text("Wrong settings. {problems}."), problems=joined("; ", each))


def explain(error: ValidationError) -> list[tuple[str, Text]]:
    problems = []
    for found in error.errors():
        context = found.get("ctx", {})
        if isinstance(context.get("error"), ProjectionError):
            text = context["error"].text
        elif found["type"] in _PROBLEMS:
            text = _PROBLEMS[found["type"]].format(**context)
        else:
            text = Text(found["msg"], _NOT_VALID.es)  # Pydantic says more, but only in English.
        problems.append((".".join(map(str, found["loc"])), text))
    return problems
