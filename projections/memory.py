"""Keep, from one computation to the next, the reading and fitting that no hypothesis changes.

Nothing is kept outside `Memory.of`. Within it, a function marked `kept` is computed once for the
same inputs, arguments and settings. Every setting counts but those of `FUTURES`, so a new setting
can never be overlooked.
"""

import hashlib
import io
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from projections.analysis import Context
from projections.catalogue.specs import Reads, Section, record, recording
from projections.report import Report
from projections.revision import Revision

P = ParamSpec("P")
T = TypeVar("T")

FUTURES = {
    "fertility": {
        *("tfr_path", "tfr_floor", "tfr_ceiling", "tfr_shift", "shift_years"),
        *("gompertz_alpha", "gompertz_beta"),
    },
    "mortality": {"e0_path", "e0_floor", "e0_ceiling", "e0_target", "e0_shift"},
    "migration": {"net_total", "net_path", "internal_path"},
}
"""The settings that say only where a level is going."""

_NOT_OF_THE_SCENARIO = (
    "title",
    "title_en",
    "description",
    "description_en",
    "scenario",
    "scenarios",
)
_in_use: ContextVar["tuple[Memory, str, bool] | None"] = ContextVar("memory", default=None)
_classes: dict[str, object] = {}
"""Those of settings, which cannot be pickled by name when they are generic."""


class Memory:
    """Bytes by key, within a bound. It forgets what was used longest ago."""

    def __init__(self, most_bytes: int) -> None:
        self._room = most_bytes
        self._entries: OrderedDict[object, bytes] = OrderedDict()
        self._lock = threading.Lock()

    @contextmanager
    def of(self, revision: Revision, checksum: str) -> Iterator[None]:
        """Use it for a revision whose input tables have, together, this checksum."""
        by_scenario = any("scenario" in frame for frame in revision.frames.values())
        token = _in_use.set((self, checksum, by_scenario))
        try:
            yield
        finally:
            _in_use.reset(token)

    def get(self, key: object, make: Callable[[], bytes]) -> bytes:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key]
        data = make()
        with self._lock:
            self._room += len(self._entries.pop(key, b"")) - len(data)
            self._entries[key] = data
            while self._room < 0:
                self._room += len(self._entries.popitem(last=False)[1])
        return data


def kept(*futures: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Mark a function that changes none of its arguments, and reads no future but these sections'.

    Its first argument is the context, or has it as `context` or `baseline`. Another object of that
    kind counts as made from the context alone.
    """

    def mark(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def recalled(*args: P.args, **kwargs: P.kwargs) -> T:
            if (in_use := _in_use.get()) is None:
                return function(*args, **kwargs)
            memory, checksum, by_scenario = in_use
            shared = _shared(args[0])
            context = shared["context"]
            inputs = (checksum, context.scenario if by_scenario else None)
            key = (function, inputs, _settings(context, futures), digest([args, [*kwargs.items()]]))
            stored = memory.get(key, lambda: _recorded(shared, lambda: function(*args, **kwargs)))
            return _replayed(shared, stored)

        return recalled

    return mark


def kept_by_arguments(function: Callable[P, T]) -> Callable[P, T]:
    """Mark a function that depends on nothing else, and changes none of them."""

    @wraps(function)
    def recalled(*args: P.args, **kwargs: P.kwargs) -> T:
        if (in_use := _in_use.get()) is None:
            return function(*args, **kwargs)
        key = (function, digest([args, [*kwargs.items()]]))
        return pickle.loads(in_use[0].get(key, lambda: pickle.dumps(function(*args, **kwargs))))

    return recalled


def _shared(first: Any) -> dict[str, Any]:
    """What a kept value may refer to. It is tied again to that of the computation that asks."""
    baseline = getattr(first, "baseline", first)
    context = getattr(baseline, "context", baseline)
    shared = {name: getattr(context, name) for name in ("inputs", "report", "settings")}
    shared |= {name: getattr(context.settings, name) for name in FUTURES} | {"context": context}
    if hasattr(baseline, "observed"):
        shared |= {"baseline": baseline, "observed": baseline.observed}
    return shared


def _settings(context: Context, futures: tuple[str, ...]) -> str:
    left_out: dict[str, Any] = dict.fromkeys(_NOT_OF_THE_SCENARIO, True)
    left_out |= {section: keys for section, keys in FUTURES.items() if section not in futures}
    return context.settings.model_dump_json(exclude=left_out)


def digest(value: Any) -> bytes:
    found = hashlib.sha256()

    def add(part: Any) -> None:
        found.update(f"<{type(part).__name__}>".encode())
        if isinstance(part, xr.DataArray):
            add([part.name, part.dims, part.attrs, part.values, *part.indexes.values()])
        elif isinstance(part, pd.Series):
            add([part.index, part.to_numpy()])
        elif isinstance(part, pd.Index):
            add(repr(part.tolist()))
        elif isinstance(part, np.ndarray) and part.dtype != object:
            add(f"{part.dtype}{part.shape}")
            found.update(np.ascontiguousarray(part).data)
        elif isinstance(part, list | tuple):
            add(len(part))
            for one in part:
                add(one)
        elif hasattr(part, "population") and hasattr(part, "context"):
            add([part.population, part.offset, part.open_age])
        elif not (
            isinstance(part, Context) or hasattr(part, "context") or hasattr(part, "baseline")
        ):
            found.update(pickle.dumps(part))

    add(value)
    return found.digest()


def _recorded(shared: dict[str, Any], compute: Callable[[], object]) -> bytes:
    """The value, with what computing it said and read, leaving no trace of either."""
    report, inputs = shared["report"], shared["inputs"]
    before, unread, columns = dict(report), inputs.unread, inputs.columns_read
    inputs.unread, inputs.columns_read = set(inputs), {}
    vars(report).update(dict(Report()))
    settings: Reads = set()
    try:
        with recording(settings):
            value = compute()
        said, read = Report.model_construct(**dict(report)), (inputs.columns_read, settings)
    finally:
        vars(report).update(before)
        inputs.unread, inputs.columns_read = unread, columns
    names = {id(one): name for name, one in shared.items()}

    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            if type(part) is type(Section):
                _classes[name := f"class {id(part)}"] = part
                return name
            return names.get(id(part))

    Packer(out := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump((value, said, read))
    return out.getvalue()


def _replayed(shared: dict[str, Any], stored: bytes) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: str) -> object:
            return shared[name] if name in shared else _classes[name]

    value, said, (columns, settings) = Unpacker(io.BytesIO(stored)).load()
    shared["report"].extend(said)
    for kind, names in columns.items():
        shared["inputs"].unread.discard(kind)
        shared["inputs"].columns_read.setdefault(kind, set()).update(names)
    record(settings)
    return value
