"""Put the figures of territories since split or merged on the territories of today."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from projections.ages import Array, age_group
from projections.catalogue.dimensions import REGISTER_KINDS, SEXES, UNDIVIDED
from projections.catalogue.registry import INPUT_KINDS
from projections.naming import input_name
from projections.report import Report
from projections.territory import Department, Territory
from projections.text import ProjectionError, Text, listed, spans

KIND = "territory_changes"
STOCKS = ("censuses", "population", "department_totals")
_OMISSION = ("census_omission", "omission_totals")
_MAY_BE_ZERO = ("net_migration", "immigration", "emigration")
"""Elsewhere, a territory with nothing but zeros did not exist."""
_WHO = {"births": "0-4", "deaths": "60+"}
"""The ages that best show where events happen, for a register that has none."""
_TOP, _ROUNDS = 100, 5000

Frames = Mapping[str, pd.DataFrame]
Heirs = tuple[tuple[str, tuple[str, ...]], ...]
"""Territories as they were at some time, each with those of today that share it."""


def times_of(frame: pd.DataFrame) -> pd.Series:
    """Each row's year, with a fraction where it has a month."""
    if "date" in frame:
        return frame["date"].str[:4].astype(float)
    years = frame["year"] if "year" in frame else pd.Series(0, frame.index)
    return (
        years + (frame["month"].clip(lower=1) - 1) / 12 if "month" in frame else years.astype(float)
    )


def with_changes(territory: Territory, frames: Frames) -> Territory:
    """A predecessor is a department's code, name or number, or else a territory that has ended.

    One that is in the list has ended too if the latest population has all the others and not it.
    """
    parts = territory.departments
    codes = {str(part.number): part.code for part in parts if part.number is not None}
    codes |= {word.casefold(): part.code for part in parts for word in (part.name, part.code)}
    # A territory that has ended may itself have come from others.
    codes = {code.casefold(): code for code in frames[KIND]["department"]} | codes
    predecessors: dict[str, tuple[str, ...]] = {}
    for code, word in zip(frames[KIND]["department"], frames[KIND]["predecessor"], strict=True):
        earlier = codes.setdefault(word.casefold(), word)
        predecessors[code] = tuple(dict.fromkeys((*predecessors.get(code, ()), earlier)))
    named = dict.fromkeys(code for own in predecessors.values() for code in own)
    if wholes := {*predecessors, *named} & (territory.names.keys() - set(territory.codes)):
        raise ProjectionError(
            Text("{name} takes departments, not the country or its groups: {codes}."),
            name=input_name(KIND),
            codes=listed(sorted(wholes)),
        )
    ended = named.keys() - _latest(frames, set(territory.codes) - named.keys(), territory)
    return replace(
        territory,
        departments=tuple(part for part in parts if part.code not in ended),
        groups={
            group: tuple(code for code in members if code not in ended)
            for group, members in territory.groups.items()
            if set(members) - ended
        },
        predecessors=predecessors,
        former=tuple(Department(c, territory.names.get(c, c)) for c in named if c in ended),
    )


def _latest(frames: Frames, lasting: set[str], territory: Territory) -> set[str]:
    """The listed departments in the last population that has all the lasting ones."""
    listed_codes, found = set(territory.codes), {-np.inf: set(territory.codes)}
    for frame in (frames[kind] for kind in STOCKS if "department" in frames.get(kind, ())):
        rows = frame[frame["value"] > 0]
        for time, codes in rows["department"].groupby(times_of(rows)):
            if (present := set(codes) & listed_codes) and present >= lasting:
                found[time] = found.get(time, set()) | present
    return found[max(found)]


def on_todays_territories(frames: Frames, territory: Territory, report: Report) -> Frames:
    """Counts are added and shared out. The rates of a census's omission go with its people."""
    recast, idle = dict(frames), set(territory.predecessors) & set(territory.codes)
    transfers: dict[float, pd.DataFrame] = {}
    for kind, frame in frames.items():
        counts = INPUT_KINDS[kind].additive or kind == "department_totals"
        if not counts or "department" not in frame:
            continue
        times, made = times_of(frame), []
        for heirs, when in _periods(kind, frame, territory).items():
            rows = frame[times.isin(when) & frame["department"].isin(dict(heirs))]
            moved, flows = _shared(kind, rows, heirs, frames, territory)
            made.append((when, {*flows["source"], *flows["target"]}, moved))
            if kind in ("censuses", "department_totals"):
                transfers |= dict.fromkeys(when, flows)
            _say(report, kind, when, heirs, territory)
            idle -= {code for source, to in heirs for code in to if code != source}
        if made:
            gone = [times.isin(when) & frame["department"].isin(codes) for when, codes, _ in made]
            whole = pd.concat([frame[~np.any(gone, axis=0)], *(moved for *_, moved in made)])
            if kind in REGISTER_KINDS:
                whole = _at_common_detail(whole.reset_index(drop=True))
            whole = whole.groupby(_keys(frame), as_index=False, sort=False)["value"].sum()
            recast[kind] = whole
    if idle:
        report.warn(
            Text(
                "In {name}, the rows of {names} were not used: no input has their predecessors in "
                "their place."
            ),
            about=(KIND,),
            name=input_name(KIND),
            names=listed(territory.names_ever.get(code, code) for code in sorted(idle)),
        )
    for kind in _OMISSION:
        if "department" in frames.get(kind, ()):
            recast[kind] = _inherited(frames[kind], transfers)
    return {kind: _without_former(kind, frame, territory, report) for kind, frame in recast.items()}


def _at_common_detail(rows: pd.DataFrame) -> pd.DataFrame:
    """Where one predecessor has only a total, the others' parts are added up to join it."""
    block = [name for name in ("scenario", "department", "year") if name in rows]
    for name, whole in UNDIVIDED.items():
        if name in rows:
            has_total = (rows[name] == whole).groupby([rows[key] for key in block]).transform("any")
            rows = rows.assign(**{name: rows[name].mask(has_total, whole)})
            block += [name] if name == "month" else []
    return rows


def _keys(frame: pd.DataFrame) -> list[str]:
    return [column for column in frame if column != "value"]


def _periods(kind: str, frame: pd.DataFrame, territory: Territory) -> dict[Heirs, list[float]]:
    """The times at which an input has other territories than today's, by what became of them."""
    rows = frame if kind in _MAY_BE_ZERO else frame[frame["value"] != 0]
    sizes = rows.groupby([times_of(rows), "department"])["value"].sum()
    to_come, periods = set(territory.codes), defaultdict(list)
    before: dict[str, Mapping[str, float]] = {}
    for time, own in sizes.groupby(level=0):
        size = own.droplevel(0).to_dict()
        # Once a territory has appeared, a time without it is a gap, unless the sums show otherwise.
        to_come -= size.keys()
        absent = to_come | _merged_again(size, before, territory)
        before |= dict.fromkeys(size, size)
        heirs = {code: tuple(dict.fromkeys(_heirs(code, absent, territory))) for code in size}
        for code, earlier in territory.predecessors.items():
            parts = {*earlier} - {code}
            merged = code in size and len(parts) > 1 and all(heirs.get(p) == (code,) for p in parts)
            if merged and np.isclose(size[code], sum(size[part] for part in parts)):
                heirs |= dict.fromkeys(parts, ())  # Their sum is given beside them.
        if changed := {code: to for code, to in heirs.items() if to != (code,)}:
            growing = {code for to in changed.values() for code in to if code in size}
            periods[tuple((c, heirs[c]) for c in sorted({*changed, *growing}))].append(time)
    return periods


def _merged_again(
    size: Mapping[str, float], before: Mapping[str, Mapping[str, float]], territory: Territory
) -> set[str]:
    """Those that are missing while their predecessors have grown by about as much.

    `before` has, for each territory, everyone's figures when it last had one.
    """
    found = set()
    for code in (territory.predecessors.keys() & before.keys()) - size.keys():
        parents, last = set(territory.predecessors[code]) - {code}, before[code]
        growth = sum(size.get(one, 0) - last.get(one, 0) for one in parents)
        if abs(growth - last[code]) < abs(last[code]) / 2:
            found.add(code)
    return found


def _heirs(code: str, to_come: set[str], territory: Territory, *seen: str) -> Iterator[str]:
    is_former = any(code == part.code for part in territory.former)
    if not is_former:
        yield code
    for later, earlier in territory.predecessors.items():
        if code in earlier and later not in (code, *seen) and (is_former or later in to_come):
            yield from _heirs(later, to_come, territory, code, *seen)


def _shared(
    kind: str, rows: pd.DataFrame, heirs: Heirs, frames: Frames, territory: Territory
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows under their heirs' codes, and how much went from each source to each target."""
    pairs = [(source, target) for source, to in heirs for target in to or [None]]
    flows = pd.DataFrame(pairs, columns=["source", "target"])
    flows["amount"] = flows["source"].map(rows["value"].abs().groupby(rows["department"]).sum())
    links = flows.dropna().copy()
    moved = rows.reset_index().merge(links, left_on="department", right_on="source")
    weights = pd.Series(1.0, moved.index)
    if links["source"].duplicated().any():
        targets, last = sorted(set(links["target"])), times_of(rows).max()
        stocks = [frames[one] for one in STOCKS if one in frames]
        # The year after the last on the old territories may be only partly on the new.
        own = (
            None
            if "age" in rows or kind in _MAY_BE_ZERO
            else _nearest([frames[kind]], targets, last + 2, after=last)
        )
        if (later := _nearest(stocks, targets, last, after=last) if own is None else own) is None:
            raise ProjectionError(
                Text(
                    "{changes} cannot be applied to {name}: no census or population has all of "
                    "{names}, to show how their predecessors are shared among them."
                ),
                changes=input_name(KIND),
                name=input_name(kind),
                names=listed(territory.names[code] for code in targets),
            )
        people = {code: _by_sex_and_age(later[later["department"] == code]) for code in targets}
        links["amount"] = _fitted(links, {code: cells.sum() for code, cells in people.items()})
        flows.update(links)
        moved = rows.reset_index().merge(links, left_on="department", right_on="source")
        weights = moved["amount"] * _cell_shares(kind, moved, people)
    moved["value"] *= weights / weights.groupby(moved["index"]).transform("sum")
    return moved.assign(department=moved["target"])[rows.columns], flows


def _nearest(
    frames: list[pd.DataFrame], codes: list[str], time: float, after: float = -np.inf
) -> pd.DataFrame | None:
    """The rows of the nearest year that has all these territories, and ages if any has them.

    Heirs that existed before a change show their shares only `after` it.
    """
    found: list[tuple[bool, bool, float, int, pd.DataFrame]] = []
    for frame in (frame for frame in frames if "department" in frame):
        rows = frame[frame["department"].isin(codes) & (frame["value"] > 0)]
        for year, own in rows.groupby(times_of(rows) // 1):
            if own["department"].nunique() == len(codes):
                found.append((year <= after, "age" not in own, abs(year - time), len(found), own))
    return min(found)[-1] if found else None


def _cells(sex: str, age: str) -> tuple[slice, slice]:
    group = age_group(age)
    sexes = slice(SEXES.index(sex), SEXES.index(sex) + 1) if sex in SEXES else slice(None)
    return sexes, slice(min(group.first, _TOP), group.stop)


def _by_sex_and_age(rows: pd.DataFrame) -> Array:
    if "sex" in rows and set(rows["sex"]) > set(SEXES):
        rows = rows[rows["sex"].isin(SEXES)]
    people = np.zeros((2, _TOP + 1))
    for row in rows.to_dict("records"):
        cells = people[_cells(row.get("sex", ""), row.get("age", "0+"))]
        cells += row["value"] / cells.size
    return people


def _fitted(links: pd.DataFrame, sizes: Mapping[str, float]) -> Array:
    """Amounts that add up to each source's, and give the targets their later proportions."""
    sources, targets = (pd.factorize(links[end])[0] for end in ("source", "target"))
    whole, wanted = links["amount"].to_numpy(float) + 1e-9, links["target"].map(sizes).to_numpy()
    amounts = np.ones(len(links))
    for _ in range(_ROUNDS):
        before = amounts
        amounts = amounts * wanted / np.bincount(targets, amounts)[targets]
        amounts = amounts * whole / np.bincount(sources, amounts)[sources] + 1e-12
        if np.abs(amounts - before).max() < 1e-6:
            break
    return amounts


def _cell_shares(kind: str, moved: pd.DataFrame, people: Mapping[str, Array]) -> Array:
    """For each row, the part of its target's people that are of its sex and age."""
    register = kind.removeprefix("department_").partition("_")[0]
    cells = pd.DataFrame({"target": moved["target"], "sex": moved.get("sex", "")})
    cells["age"] = moved.get("age", _WHO.get(register, "0+"))
    if register == "births":  # The age is the mother's, and the sex the child's.
        cells["sex"] = "female" if "age" in moved else ""
    shares = {
        (code, sex, age): people[code][_cells(sex, age)].sum() / people[code].sum() + 1e-9
        for code, sex, age in cells.drop_duplicates().itertuples(index=False)
    }
    return np.array([shares[cell] for cell in cells.itertuples(index=False, name=None)])


def _inherited(rates: pd.DataFrame, transfers: Mapping[float, pd.DataFrame]) -> pd.DataFrame:
    """A territory with no rate of its own has the mean of those that its people came under."""
    for year, flows in transfers.items():
        here = times_of(rates) == year
        own = rates[here].merge(flows.dropna(), left_on="department", right_on="source")
        stated = set(rates["department"][here]) - set(flows["source"])
        own = own[~own["target"].isin(stated)]
        own = own.assign(department=own["target"], value=own["value"] * own["amount"])
        sums = own.groupby(_keys(rates), as_index=False)[["value", "amount"]].sum()
        means = sums.assign(value=sums["value"] / sums["amount"])[rates.columns]
        others = rates[~(here & rates["department"].isin(flows["source"]))]
        rates = pd.concat([others, means], ignore_index=True)
    return rates


def _without_former(
    kind: str, frame: pd.DataFrame, territory: Territory, report: Report
) -> pd.DataFrame:
    if kind in ("departments", "territory_groups", KIND) or "department" not in frame:
        return frame
    former = frame["department"].isin([part.code for part in territory.former])
    if len(lost := frame["department"][former & (frame.get("value", 1) != 0)].unique()):
        report.warn(
            Text(
                "In {name}, the rows of {names} were not used: those territories no longer exist, "
                "and only counts can be passed on to today's."
            ),
            about=(kind, KIND),
            name=input_name(kind),
            names=listed(territory.names_ever[code] for code in lost),
        )
    return frame[~former]


def _say(report: Report, kind: str, when: list[float], heirs: Heirs, territory: Territory) -> None:
    names = territory.names_ever
    changes = [
        f"{names[code]} → {' + '.join(names[one] for one in to)}"
        for code, to in heirs
        if to not in ((), (code,))
    ]
    if changes:
        report.note(
            Text(
                "{name} has earlier territories in {years}: {changes}. Merged ones were added up, "
                "and split ones shared as their parts are later."
            ),
            name=input_name(kind),
            years=spans({int(time) for time in when}),
            changes=listed(changes),
        )
