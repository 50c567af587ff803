"""Periods among the years, and the offer to leave years out."""

from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.labels.dates import years_answer, years_chosen
from portal.intake.labels.members import Aside
from portal.intake.layout.labelled_cells import Entries
from portal.intake.layout.time_labels import year_of
from portal.intake.problems import Place, Question
from projections.text import Text, listed

PERIODS = ("middle", "each", "divide", "first", "last")
ANY_YEARS = Text("Or type the years, as in 2011, 1997- or 1997-2019,2022-.")
_WHICH = Text("Which years should be read?")


def settle_periods(figures: Figures, findings: Findings) -> None:
    """A figure for 1950-1955 becomes one for a year, or for each."""
    labels = [m for m in figures.present("year") if isinstance(m, Aside) and m.role == "period"]
    if not labels:
        return
    spans = {label: (int(label.label[:4]), int(label.label[5:])) for label in sorted(labels)}
    starts = {first for first, _ in spans.values()}
    # 1950-1955 ends where 1955-1960 starts, and 1950-1954 takes in its last year.
    is_shared = any(last in starts or (last - first) % 5 == 0 for first, last in spans.values())
    periods = {
        label: range(first, last + (not is_shared)) for label, (first, last) in spans.items()
    }
    example, years = next(iter(periods.items()))
    if all(last - first == 1 for first, last in spans.values()):
        one = Text("The figure is that of {year}")
        options = {"first": one.format(year=years[0]), "last": one.format(year=years[0] + 1)}
    else:
        facts = {"first": years[0], "last": years[-1], "year": _middle(*spans[example])}
        options = {
            "middle": Text("The figure is that of {year}").format(**facts),
            "each": Text("The figure holds for each year from {first} to {last}").format(**facts),
        }
        if figures.kind.additive and not figures.kind.all_ages:
            total = Text("The figure is the total of {first} to {last}, to be divided among them")
            options = {"divide": total.format(**facts)} | options
    question = Text("The file has periods such as {period}. What does a period's figure stand for?")
    if "origin" in figures.dimensions:  # Flows belong to the census that ends their period.
        answer: str | None = "last"
        options = {"last": Text("The figure is that of {year}").format(year=spans[example][1])}
    else:
        answer = findings.ask("periods", question.format(period=example.label), options)
    if not answer:
        raise findings.error()
    at = figures.dimensions.index("year")
    for key in [key for key in figures.values if key[at] in periods]:
        first, last = spans[key[at]]  # type: ignore[index]
        single = {"first": first, "last": last, "middle": _middle(first, last)}
        own = [single[answer]] if answer in single else periods[key[at]]  # type: ignore[index]
        value = figures.values.pop(key) / (len(own) if answer == "divide" else 1)
        for year in own:
            if (new := figures.with_member(key, "year", year)) in figures.values:
                twice = Text("{year} is given twice, the second time within a period.")
                findings.problem(figures.place(key), twice, year=year)
            figures.values[new], figures.sources[new] = value, figures.sources[key]
            for cells in (cells for cells in figures.others.values() if key in cells):
                cells[new] = cells[key]
    findings.note(
        Text("Periods were read as years. For {period}: {meaning}."),
        period=example.label,
        meaning=options[answer],
    )


def _middle(first: int, last: int) -> int:
    """1950-1955 stands at 1953, as the UN has it."""
    return (first + last + 1) // 2


def _answer(chosen: set[int], present: set[int], findings: Findings) -> str:
    """Years that an earlier answer left out stay out."""
    wanted = years_chosen(findings.choices.get("years", ""))
    between = set(range(min(present), max(present) + 2)) - wanted if wanted else set()
    return years_answer(chosen, present | between)


def offer_without(year: int, present: set[int], findings: Findings) -> Text:
    """Offer to leave out a year that looks partial, and say how."""
    answer = _answer(present - {year}, present, findings)
    offer = findings.offers.get("years") or Question("years", _WHICH, {}, other=ANY_YEARS)
    options = offer.options | {answer: Text("All but {years}").format(years=year)}
    findings.offers["years"] = Question("years", _WHICH, options, other=ANY_YEARS)
    choice = findings.offers["years"].answer_name(answer)
    return Text("To leave it out, choose {answer}.").format(answer=choice)


def offer_any_years(entries: Entries, findings: Findings) -> None:
    """Any file of several years can be cut to some of them."""
    at = _time_at(entries)
    present = set() if at is None else {year_of(m) for m in {key[at] for key, _ in entries.rows}}
    if len(present - {None}) > 1 or "years" in findings.choices:
        offer = findings.offers.get("years") or Question("years", _WHICH, {}, other=ANY_YEARS)
        options = offer.options | {"all": Text("All of them")}
        findings.offers["years"] = Question("years", _WHICH, options, other=ANY_YEARS)


def _time_at(entries: Entries) -> int | None:
    return next((n for n, name in enumerate(entries.dimensions) if name in ("year", "date")), None)


def offer_sound_years(entries: Entries, main: str, findings: Findings) -> None:
    """Where only some years are at fault, the others can be read without mending the file."""
    at = _time_at(entries)
    places = {Place(p.sheet, p.row, p.column) for p in findings.problems if p.row}
    if (
        at is None
        or len(findings.problems) < 3
        or findings.questions.keys() - {"sums", "missing", "last_age"}
    ):
        return
    rows = {place[:2] for place in places}
    present = {year for member in {key[at] for key, _ in entries.rows} if (year := year_of(member))}
    faulty = {
        year
        for key, source in entries.rows
        if (source.sheet, source.line.number) in rows and main in source.columns
        if source.place(main) in places and (year := year_of(key[at]))
    }
    if faulty and (sound := present - faulty) and not findings.unlisted:
        options = {
            _answer(sound, present, findings): Text("All but {years}").format(
                years=listed(sorted(faulty))
            )
        }
    elif faulty and (sound := present - faulty) and not findings.questions:
        options = {str(max(sound)): Text("Only {year}").format(year=max(sound))}
    else:
        return
    text = Text("The problems that are listed are in some years only. Which years should be read?")
    question = Question("years", text, options, other=ANY_YEARS)
    findings.questions = {"years": question} | findings.questions
