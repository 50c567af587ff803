"""Why a selection cannot be served."""

from collections.abc import Iterable

from projections.text import Text, listed

_LONGEST_ECHO = 60


class SelectionError(ValueError):
    """`text` names the cause; `valid` holds all that `parameter` would have taken."""

    def __init__(
        self,
        code: str,
        text: Text,
        /,
        *,
        parameter: str | None = None,
        valid: Iterable[object] = (),
        **values: object,
    ) -> None:
        self.code = code
        self.parameter = parameter and clipped(parameter)
        self.valid = [str(member) for member in valid]
        words = {"parameter": self.parameter, "valid": listed(self.valid, most=25)}
        echoed = {k: clipped(v) if isinstance(v, str) else v for k, v in values.items()}
        self.text = text.format(**words, **echoed)
        super().__init__(self.text.en)


def clipped(given: str) -> str:
    return given if len(given) <= _LONGEST_ECHO else given[:_LONGEST_ECHO] + "…"


def unknown_member(parameter: str, given: str, valid: Iterable[object]) -> SelectionError:
    text = Text("“{given}” is not a valid {parameter}. Valid: {valid}.")
    return SelectionError("unknown_member", text, parameter=parameter, valid=valid, given=given)


def unknown_parameter(parameter: str, valid: Iterable[str]) -> SelectionError:
    text = Text("There is no parameter “{parameter}” here. Valid: {valid}.")
    return SelectionError("unknown_parameter", text, parameter=parameter, valid=valid)


def one_of(parameter: str, given: str, valid: Iterable[str]) -> str:
    if given not in valid:
        raise unknown_member(parameter, given, valid)
    return given
