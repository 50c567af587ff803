"""Labels of time that say more than a year, and the years that the user wants."""

from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.dates import dates_in, is_provisional, month_in, period_in, years_chosen
from portal.intake.labels.members import OMITTED, Aside, Member
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.words import quote
from projections.text import Text, listed


def split_months(table: SheetTable, vocabulary: Vocabulary) -> None:
    """`2020M03` gives both the year and the month."""
    if "month" not in vocabulary.members or "month" in table.dimensions:
        return
    header, stub = table.header, table.stub("year")
    if stub:
        months = _months({row.labels[stub[1]] for row in table.rows})
        if not months:
            return
        contexts: dict[tuple[int, str], dict[str, str]] = {}
        years = []
        for number, row in enumerate(table.rows):
            year, month = months.get(row.labels[stub[1]], (row.labels[stub[1]], "Total"))
            own = contexts.setdefault((id(row.context), month), row.context | {"month": month})
            table.rows[number] = row._replace(context=own)
            years.append(year)
        table.set_stub(stub[0], "year", years)
    elif "year" in header.across:
        line, run = header.across["year"]
        months = _months(set(run.labels.values()))
        for at, name in enumerate(("year", "month") if months else ()):
            labels = {c: months.get(t, (t, "Total"))[at] for c, t in run.labels.items()}
            header.across[name] = (line, run._replace(labels=labels))
        for series in header.series if months else []:
            if text := series.labels.get("year"):
                series.labels["year"], series.labels["month"] = months.get(text, (text, "Total"))


def _months(labels: set[str]) -> dict[str, tuple[str, str]]:
    months = {text: month for text in labels if (month := month_in(text))}
    if all(map(period_in, months)):  # 2009-10, 2010-11
        dates = {text: found for text in labels if not text.isdigit() and (found := dates_in(text))}
        # Of 01/03/2020, the day is the part that stays the same.
        months = {t: (d[0].year, max(date.month for date in d)) for t, d in dates.items()}
        if any(len(d) > 1 and min(date.month for date in d) > 1 for d in dates.values()):
            return {}
        if len(set(months.values())) == len({year for year, _ in months.values()}):
            return {}
    return {text: (str(year), str(month)) for text, (year, month) in months.items()}


def choose_times(meanings: dict[str, Member], findings: Findings) -> dict[str, Member]:
    """The labels of years or dates, with those that are not wanted left out."""
    meanings = within_years(meanings, findings)
    if before := [text for text in meanings if text.endswith("-") and f"{text[:-1]}+" in meanings]:
        # The Human Mortality Database gives a year twice when the borders changed.
        findings.note(
            Text("These are for the territory before it changed, and were left out: {years}."),
            years=listed(before),
        )
        meanings = meanings | dict.fromkeys(before, OMITTED)
    days = {text: day for text, m in meanings.items() if isinstance(m, int) and (day := _day(text))}
    if len({(meanings[text], day) for text, day in days.items()}) > len(
        {meanings[t] for t in days}
    ):
        like = Text("Dates such as “{text}”")
        options = {day: like.format(text=quote(text)) for text, day in reversed(days.items())}
        question = Text("The file has several dates in a year. Which should be read?")
        if not (kept := findings.ask("day", question, dict(sorted(options.items())))):
            raise findings.error()
        findings.note(Text("Of each year's dates, only one was read. {kept}."), kept=options[kept])
        meanings |= {text: OMITTED for text, day in days.items() if day != kept}
    warn_of_provisional({m for t, m in meanings.items() if is_provisional(t)}, findings)
    return meanings


def warn_of_provisional(years: set, findings: Findings) -> None:
    if years := {year for year in years if isinstance(year, int | str)}:
        findings.warn(
            Text("The file marks figures of these years as provisional: {years}."),
            years=listed(sorted(years), most=20),
        )


def _day(text: str) -> str | None:
    if dates := dates_in(text) if not text.isdigit() else []:
        return f"{dates[0]:%m-%d}"
    month = month_in(text)
    return f"{month[1]:02}-01" if month else None


def year_of(member: Member | None) -> int | None:
    """That of a year, of a date, or in which a period starts."""
    if isinstance(member, Aside):
        return int(member.label[:4]) if member.role == "period" else None
    if isinstance(member, str):
        return int(member[:4]) if member[:4].isdecimal() else None
    return member


def within_years(meanings: dict[str, Member], findings: Findings) -> dict[str, Member]:
    if not (wanted := years_chosen(findings.choices.get("years", ""))):
        return meanings
    years = {text: year for text, member in meanings.items() if (year := year_of(member))}
    if years and wanted.isdisjoint(years.values()):
        findings.problem(
            NOWHERE,
            Text("The file has none of the years {wanted}. It runs from {first} to {last}."),
            wanted=quote(findings.choices["years"]),
            first=min(years.values()),
            last=max(years.values()),
        )
        raise findings.error()
    if others := sorted(set(years.values()) - wanted):
        findings.note(Text("These years were left out, as asked: {years}."), years=listed(others))
    return meanings | {text: OMITTED for text, year in years.items() if year not in wanted}
