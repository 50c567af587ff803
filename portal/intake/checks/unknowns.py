"""Spread counts of unknown age, sex, month or department over the known ones, in proportion."""

from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.labels.members import Aside
from portal.intake.layout.labelled_cells import Key
from portal.intake.words import quote
from projections.text import Text, listed

# Where a cell has no known count to follow, the proportions come from ever wider groups.
_WIDENING = ("age", "month", "sex", "department")
_WORTH_A_WARNING = 0.05


def settle_unknowns(figures: Figures, findings: Findings) -> None:
    unknowns = {
        name: {m for m in figures.present(name) if isinstance(m, Aside) and m.role == "unknown"}
        for name in figures.dimensions
    }
    unknowns = {name: members for name, members in unknowns.items() if members}
    if not unknowns:
        return
    everyone = set().union(*unknowns.values())
    patterns: dict[tuple[str, ...], list[Key]] = {}
    for key in [key for key in figures.values if not everyone.isdisjoint(key)]:
        over = (n for n, member in zip(figures.dimensions, key, strict=True) if member in everyone)
        patterns.setdefault(tuple(over), []).append(key)
    for name, members in unknowns.items():
        rows = [key for names, keys in patterns.items() if name in names for key in keys]
        _report(figures, name, members, rows, findings)
    amounts = {key: figures.values.pop(key) for keys in patterns.values() for key in keys}
    weights = {key: abs(value) for key, value in figures.values.items() if value}
    for names, keys in patterns.items() if figures.kind.additive else []:
        pending = {key: amounts[key] for key in keys if amounts[key]}
        for key in _spread(pending, names, weights, figures):
            findings.problem(
                figures.place(key),
                Text("The count for {row} cannot be spread: there is no known count beside it."),
                row=figures.described(key),
            )


def _spread(
    pending: dict[Key, float], names: tuple[str, ...], weights: dict[Key, float], figures: Figures
) -> dict[Key, float]:
    """Add the pending counts to the known ones, and return those that found none."""
    if not all(figures.dimension(name).summable for name in names):
        return pending
    positions = [figures.dimensions.index(name) for name in names]
    if "department" in names:
        country, at = figures.vocabulary.territory.code, figures.dimensions.index("department")
        weights = {key: weight for key, weight in weights.items() if key[at] != country}
    wider = [name for name in _WIDENING if name in figures.dimensions and name not in names]
    for width in range(len(wider) + 1):
        rest, left = figures.apart_from(*names, *wider[:width]), {}
        shares: dict[Key, dict[Key, float]] = {rest(key): {} for key in pending}
        for key, weight in weights.items() if pending else []:
            if (own_shares := shares.get(rest(key))) is not None:
                members = tuple(key[position] for position in positions)
                own_shares[members] = own_shares.get(members, 0) + weight
        for key, amount in pending.items():
            if not (group := shares[rest(key)]):
                left[key] = amount
            whole = sum(group.values())
            for members, weight in group.items():
                known = dict(zip(positions, members, strict=True))
                target = tuple(known.get(position, own) for position, own in enumerate(key))
                figures.values[target] = figures.values.get(target, 0) + amount * weight / whole
        pending = left
    return pending


def _report(
    figures: Figures, name: str, members: set[Aside], rows: list[Key], findings: Findings
) -> None:
    labels = listed(sorted(quote(member.label) for member in members))
    dimension = figures.dimension(name).label
    if not figures.kind.additive:
        findings.warn(
            Text(
                "Rows of unknown “{dimension}” ({labels}) were left out: only counts can be spread."
            ),
            dimension=dimension,
            labels=labels,
        )
        return
    amount, whole = (
        sum(abs(figures.values[k]) for k in _local(keys, figures))
        for keys in (rows, list(figures.values))
    )
    if amount:
        (findings.warn if amount > _WORTH_A_WARNING * whole else findings.note)(
            Text(
                "Counts of unknown “{dimension}” ({labels}) were spread in proportion to the known "
                "ones: {amount:,.10g} in all, or {percent:.2g}%."
            ),
            dimension=dimension,
            labels=labels,
            amount=float(amount),
            percent=100 * amount / whole,
        )


def _local(keys: list[Key], figures: Figures) -> list[Key]:
    """Without the country's rows, where they repeat the departments'."""
    return [key for key in keys if figures.vocabulary.territory.code not in key] or keys
