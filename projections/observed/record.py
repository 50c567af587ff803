"""The record of what is known: each thing is read once, and every analysis gets that reading.

A function marked `once` is shown the inputs and the settings without the hypotheses, and nothing
else. Those are also the key of its entry, so scenarios and previews can share a record safely.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from math import inf
from typing import Any, Concatenate, NamedTuple, ParamSpec

from projections.analysis import Context
from projections.cache import Cache, T, digest
from projections.catalogue.specs import Reads, record, recording
from projections.defaults import WORDING
from projections.inputs import Inputs
from projections.report import Report
from projections.revision import Revision
from projections.scenario_inputs import give_way
from projections.settings import Settings

P = ParamSpec("P")

HYPOTHESES = {
    "fertility": {
        *("tfr_path", "tfr_floor", "tfr_ceiling", "tfr_shift", "shift_years"),
        *("gompertz_alpha", "gompertz_beta"),
    },
    "mortality": {"e0_path", "e0_floor", "e0_ceiling", "e0_target", "e0_shift"},
    "migration": {"net_total", "net_path", "internal_path"},
}
"""The settings that say only where a level is going."""

_HIDDEN: dict[str, Any] = HYPOTHESES | dict.fromkeys((*WORDING, "scenario", "scenarios"), True)
_PLAIN = Settings()
_shared: ContextVar[tuple[Revision, Cache, str] | None] = ContextVar("record", default=None)


class _Entry(NamedTuple):
    """A value, with what reading it said and used. Whoever takes the value takes those too."""

    value: Any
    report: Report
    inputs: Inputs
    settings: Reads


def once(function: Callable[Concatenate[Context, P], T]) -> Callable[Concatenate[Context, P], T]:
    """Enter a function's result in the record. Its arrays become read-only."""

    @wraps(function)
    def recalled(context: Context, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (function, digest([args, [*kwargs.items()]]))
        return recall(context, key, lambda own: function(own, *args, **kwargs))

    return recalled


def recall(context: Context, key: Hashable, read: Callable[[Context], T]) -> T:
    """What `read` gives, which must depend only on `key` and on the context that it is passed."""

    def enter() -> _Entry:
        own = Context(_without_hypotheses(context.settings), inputs.aside(), stage=context.stage)
        try:
            with recording(own.settings_read):
                return _Entry(read(own), own.report, own.inputs, own.settings_read)
        except Exception:  # Some callers go on without the value.
            _take(context, _Entry(None, own.report, own.inputs, own.settings_read))
            raise

    inputs, settings = context.inputs, context.settings.model_dump_json(exclude=_HIDDEN)
    return _take(context, inputs.record.get((inputs.key, settings, key), enter))


def _take(context: Context, entry: _Entry) -> Any:
    context.report.extend(entry.report)
    context.inputs.count_as_read(entry.inputs)
    record(entry.settings)
    return entry.value


def _without_hypotheses(settings: Settings) -> Settings:
    changes = {name: getattr(_PLAIN, name) for name in _HIDDEN.keys() - HYPOTHESES.keys()}
    with recording(set()):
        for name, keys in HYPOTHESES.items():
            defaults = {key: getattr(getattr(_PLAIN, name), key) for key in keys}
            changes[name] = getattr(settings, name).model_copy(update=defaults)
    return settings.model_copy(update=changes)


@contextmanager
def sharing(revision: Revision, cache: Cache | None = None, checksum: str = "") -> Iterator[None]:
    """Meanwhile, the revision's scenarios share one record: `cache`, or any that they have."""
    token = _shared.set((revision, cache, checksum) if cache else _shared_by(revision))
    try:
        yield
    finally:
        _shared.reset(token)


def scenario_inputs(revision: Revision, scenario: str) -> Inputs:
    inputs = revision.inputs.for_scenario(scenario)
    _, inputs.record, checksum = _shared_by(revision)
    give_way(inputs, revision, scenario)
    has_rows = any("scenario" in frame for frame in revision.frames.values())
    own = (scenario if has_rows else None, *inputs.replaced_from.items())
    inputs.key = (checksum, revision.settings.country, *own)
    return inputs


def _shared_by(revision: Revision) -> tuple[Revision, Cache, str]:
    shared = _shared.get()
    return shared if shared and shared[0].frames is revision.frames else (revision, Cache(inf), "")
