"""Say what is wrong with settings, in both languages."""

from pydantic import ValidationError

from projections.text import ProjectionError, Text

_WHOLE = Text("must be a whole number", "debe ser un número entero")
_NUMBER = Text("must be a number", "debe ser un número")
_PROBLEMS = {
    "extra_forbidden": Text("there is no such setting", "no existe ese parámetro"),
    "missing": Text("is missing", "falta"),
    "greater_than": Text("must be over {gt}", "debe ser mayor que {gt}"),
    "greater_than_equal": Text("must be at least {ge}", "debe ser al menos {ge}"),
    "less_than": Text("must be under {lt}", "debe ser menor que {lt}"),
    "less_than_equal": Text("must be at most {le}", "debe ser como máximo {le}"),
    "literal_error": Text("must be one of {expected}", "debe ser uno de {expected}"),
    "int_parsing": _WHOLE,
    "int_type": _WHOLE,
    "int_from_float": _WHOLE,
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "finite_number": _NUMBER,
    "date_from_datetime_parsing": Text(
        "must be a date, as in 2023-06-30", "debe ser una fecha, como 2023-06-30"
    ),
    "string_too_long": Text(
        "must have at most {max_length} characters",
        "debe tener como máximo {max_length} caracteres",
    ),
    "too_long": Text(
        "must have at most {max_length} items", "debe tener como máximo {max_length} elementos"
    ),
    "string_pattern_mismatch": Text(
        "must have the form {pattern}", "debe tener la forma {pattern}"
    ),
}


class SettingsError(ProjectionError):
    """`problems` pairs each wrong setting's dotted path with what is wrong."""

    def __init__(self, problems: list[tuple[str, Text]]) -> None:
        self.problems = problems
        en = "; ".join(f"{path}: {text.en}" for path, text in problems)
        es = "; ".join(f"{path}: {text.es}" for path, text in problems)
        super().__init__(Text(f"Wrong settings. {en}.", f"Parámetros incorrectos. {es}."))


def explain(error: ValidationError) -> list[tuple[str, Text]]:
    problems = []
    for found in error.errors():
        context = found.get("ctx", {})
        if isinstance(context.get("error"), ProjectionError):
            text = context["error"].text
        elif found["type"] in _PROBLEMS:
            text = _PROBLEMS[found["type"]].format(**context)
        else:
            text = Text(found["msg"], "no tiene un valor válido")
        problems.append((".".join(map(str, found["loc"])), text))
    return problems
