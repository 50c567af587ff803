"""Hold a file's words, and the shape of its figures, against the kind that it was given as."""

from collections.abc import Mapping

from portal.intake.checks.age_groups import blocks_of
from portal.intake.checks.records import Figures
from portal.intake.checks.units import shift
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels import subjects
from portal.intake.labels.number_formats import written
from portal.intake.labels.subjects import Subject, subjects_in
from portal.intake.labels.titles import says_per_thousand
from portal.intake.layout.captions import Captions
from portal.intake.problems import Question
from portal.intake.words import fold, quote
from projections.ages import age_group
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.naming import input_name
from projections.text import Text

AS_GIVEN = "as-given"
MEANINGS = (AS_GIVEN, "emigrants", "immigrants", "distribution", "error")
_TABLES = ("mortality_rates", "model_life_table", "model_life_tables", "death_probabilities")
_HIGHEST_TFR = 12
_ROUNDING = 0.004
"""How far shares that were rounded may miss their whole."""


def settle_words(figures: Figures, captions: Captions, findings: Findings) -> None:
    """Before units and ranges, whose complaints would only be symptoms of the wrong kind."""
    if figures.kind.name == "sex_ratio_at_birth":
        _settle_sex_ratio(figures, captions, findings)
    elif figures.kind.name == "fertility_rates":
        _settle_distribution(figures, captions, findings)
    _doubt_sex(figures, captions, findings)
    if figures.kind.name == "net_migration" and findings.choices.get("meaning") == "emigrants":
        _settle_direction(figures, subjects.EMIGRANTS, Text("The figures are emigrants."), findings)
        return
    if not (found := _other_subject(figures, captions)):
        _doubt_part(figures, captions, findings)
        return
    subject, text = found
    says = Text("“{text}” speaks of {subject}.").format(text=quote(text), subject=subject.name)
    if figures.kind.name == "net_migration" and subject in (
        subjects.EMIGRANTS,
        subjects.IMMIGRANTS,
    ):
        _settle_direction(figures, subject, says, findings)
    elif _is_of_life_tables(figures, subject):
        return  # Their open group has a say, once it is known.
    elif subject is subjects.LATER_LIFE or (
        text in captions.headings and not _was_pointed_at(findings)
    ):
        _ask(figures, says, subject, {}, findings)
    elif findings.choices.get("meaning") != AS_GIVEN:
        findings.warn(
            Text("“{text}” speaks of something else: {subject}. Check that this is “{kind}”."),
            text=quote(text),
            subject=subject.name,
            kind=figures.kind.label,
        )


def _was_pointed_at(findings: Findings) -> bool:
    choices = findings.choices
    return "column" in choices or any(
        k.startswith("role.") and choices[k] == "value" for k in choices
    )


def _other_subject(figures: Figures, captions: Captions) -> tuple[Subject, str] | None:
    """The nearest words that name any subject decide, and one of the kind's own acquits it."""
    kind = figures.kind
    words = [*captions.headings, *captions.titles]
    if kind.name.endswith("life_expectancy") and not any(map(subjects.says_at_birth, words)):
        # A heading of life expectancy does not gainsay a title that adds the age.
        for text in (text for text in words if subjects.LATER_LIFE in subjects_in(text)):
            return subjects.LATER_LIFE, text
    for texts in captions[:3] if subjects.is_told_apart(kind) else ():
        named = [(subject, text) for text in texts for subject in subjects_in(text)]
        if any(kind.name in subject.kinds for subject, _ in named):
            return None
        others = [pair for pair in named if _gainsays(pair[0], kind, texts is captions.headings)]
        if others:
            return others[0]
    return None


def _gainsays(subject: Subject, kind: InputKind, is_heading: bool) -> bool:
    """Any title may speak of the population, and one of rates of what they were computed from."""
    if subject is subjects.RATES:
        return kind.additive
    if is_heading or subject is subjects.PEOPLE:
        return is_heading
    sources = {"births", "deaths", *(["life_expectancy"] if kind.name in _TABLES else [])}
    return kind.additive or sources.isdisjoint(subject.kinds)


def _is_of_life_tables(figures: Figures, subject: Subject) -> bool:
    return figures.kind.name in _TABLES and subject in (
        subjects.PROBABILITIES,
        subjects.DEATH_RATES,
    )


def _ask(
    figures: Figures,
    why: Text,
    subject: Subject | None,
    conversions: Mapping[str, Text],
    findings: Findings,
) -> str:
    """The answer. Without one, nothing more is worth saying of the file."""
    kind = figures.kind.label
    options = {
        **conversions,
        AS_GIVEN: Text("They are “{kind}”, as they stand").format(kind=kind),
        "error": Text("It is the wrong file for this input"),
    }
    facts = {"why": why, "kind": kind, "where": _where(subject)}
    question = Text("{why} The file was given as “{kind}”.{where} What are its figures?")
    answer = findings.ask("meaning", question.format(**facts), options)
    if answer == "error":
        findings.problem(NOWHERE, Text("{why} The file is not “{kind}”.{where}"), **facts)
    if answer in (None, "error"):
        raise findings.error()
    if answer == AS_GIVEN:
        findings.note(Text("{why} The figures were read as “{kind}”, as answered."), **facts)
    return str(answer)


def _where(subject: Subject | None) -> Text:
    if not (subject and subject.kinds):
        return Text("", "")
    kind = INPUT_KINDS[subject.kinds[0]]
    return Text(" Such figures go in the input “{label}” ({name}).").format(
        label=kind.label, name=kind.name
    )


def _settle_direction(figures: Figures, subject: Subject, says: Text, findings: Findings) -> None:
    are_leaving = subject is subjects.EMIGRANTS
    if any(value < 0 for value in figures.values.values()):  # They have their sign already.
        findings.note(Text("{why} Some figures are negative, so all were read as net."), why=says)
        return
    conversion = (
        {"emigrants": Text("Emigrants: subtract them, with nobody arriving")}
        if are_leaving
        else {"immigrants": Text("Immigrants: add them, with nobody leaving")}
    )
    if _ask(figures, says, subject, conversion, findings) == AS_GIVEN:
        return
    if are_leaving:
        figures.values = {key: -value for key, value in figures.values.items()}
    findings.warn(
        Text("Net migration was made from {subject}, as if nobody moved the other way."),
        subject=subject.name,
    )


def _settle_sex_ratio(figures: Figures, captions: Captions, findings: Findings) -> None:
    # Unless the words say so, 1055 is likelier a ratio of 1.055 whose mark was misread.
    per_thousand = any("1000" in fold(text).replace(" ", "") for text in captions.units)
    for places in (2, 3) if per_thousand or says_per_thousand(captions.units) else (2,):
        if all(0.7 < value / 10**places < 1.4 for value in figures.values.values()):
            shift(figures, -places)
            findings.note(
                Text("The ratios are per {base}, and were divided by it."), base=10**places
            )
    text = next(filter(subjects.says_girls_per_boy, [*captions.headings, *captions.titles]), None)
    if text and all(0 < value < 1 for value in figures.values.values()):
        figures.values = {key: 1 / value for key, value in figures.values.items()}
        findings.note(
            Text("“{text}” gives girls for each boy. The ratios were inverted."), text=quote(text)
        )


def _whole_of_shares(figures: Figures) -> int | None:
    """What every year's figures add up to, if that is 1, 100 or 1,000."""
    blocks = figures.grouped("age").values()
    sums = [figures.total(keys) for keys in blocks if len(keys) > 3]
    wholes = (w for w in (1, 100, 1000) if all(abs(s / w - 1) < _ROUNDING for s in sums))
    return next(wholes, None) if sums else None


def _settle_distribution(figures: Figures, captions: Captions, findings: Findings) -> None:
    whole, answer = _whole_of_shares(figures), findings.choices.get("meaning")
    if not whole or answer == AS_GIVEN:
        return
    why = Text(
        "The figures add up to {whole} over the ages, as a distribution of fertility does and its "
        "rates seldom do."
    ).format(whole=whole)
    is_said = any(map(subjects.says_shares, [*captions.headings, *captions.titles]))
    options = {"distribution": Text("Each age's share of the total fertility rate")}
    if not (is_said or answer or (whole == 100 and "per" not in findings.choices)):
        # Beside a given TFR they serve as its age pattern, so they need not be refused.
        offer = findings.offers["meaning"] = Question(
            "meaning", Text("What are the figures?"), options
        )
        findings.warn(
            Text("{why} They were read as rates. If they are shares, choose {answer}."),
            why=why,
            answer=offer.answer_name("distribution"),
        )
    elif _ask(figures, why, None, options, findings) == "distribution":
        _scale_to_level(figures, findings)


def _scale_to_level(figures: Figures, findings: Findings) -> None:
    typed = findings.choices.get("level", "")
    level = next((n for n in written(typed) if n and 0 < n <= _HIGHEST_TFR), None)
    if level is None:
        question = Text("Of what total fertility rate are they the shares?")
        if typed:
            wrong = Text("“{answer}” is not a number above 0 and up to {most}. {question}")
            question = wrong.format(answer=quote(typed), most=_HIGHEST_TFR, question=question)
        findings.ask("level", question, {}, Text("Type the children per woman, as in 1.8."))
        raise findings.error()
    at = figures.dimensions.index("age")
    blocks = blocks_of(figures)
    if len(blocks) > 1:
        findings.warn(
            Text(
                "All {count} distributions in the file were given the same total fertility rate. "
                "If it differs by year or place, give it in {name}."
            ),
            count=len(blocks),
            name=input_name("tfr"),
        )
    for row, groups in blocks.values():
        keys = [figures.with_member(row, "age", str(group)) for group in groups]
        closed = [g.stop - g.first for g in groups if g.stop and g.first] or [5]
        total = figures.total(keys)
        for key in keys if total else ():
            group = age_group(str(key[at]))
            # "<15" and "45+" take their neighbours' width later on.
            width = group.stop - group.first if group.stop and group.first else closed[0]
            figures.values[key] *= level / total / width
    findings.note(
        Text("The shares were turned into rates with a total fertility rate of {level:g}."),
        level=level,
    )


def _doubt_sex(figures: Figures, captions: Captions, findings: Findings) -> None:
    """A title of women over figures that are all given as men's."""
    if "sex" not in figures.dimensions or len(present := figures.present("sex")) != 1:
        return
    sexes = figures.vocabulary.members["sex"]
    for text in (" ".join(texts) for texts in captions[:3]):
        if (sex := sexes.member(sexes.mention(text) or "")) not in ("male", "female"):
            continue
        if present == {"male", "female"} - {sex} and figures.kind.name != "births":
            findings.warn(
                Text("“{text}” speaks of {said}, but the figures were read as those of {read}."),
                text=quote(text.strip()),
                said=sexes.label(str(sex)),
                read=sexes.label(str(present.pop())),
            )
        return


def _doubt_part(figures: Figures, captions: Captions, findings: Findings) -> None:
    if figures.kind.name in ("population", "censuses", "births", "deaths"):
        for text in [text for text in captions.headings if subjects.says_a_part(text)][:1]:
            findings.warn(
                Text("“{text}” seems to be only a part of “{kind}”, but was read as the whole."),
                text=quote(text),
                kind=figures.kind.label,
            )


def settle_life_table(figures: Figures, captions: Captions, findings: Findings) -> None:
    """Everyone in the open group dies: its probability is 1, and its rate hardly ever."""
    if figures.kind.name not in _TABLES:
        return
    found = _other_subject(figures, captions)
    text = found[1] if found and _is_of_life_tables(figures, found[0]) else None
    blocks = [(row, groups) for row, groups in blocks_of(figures).values() if len(groups) > 3]
    ends = [figures.values[figures.with_member(r, "age", str(groups[-1]))] for r, groups in blocks]
    end_in_one = bool(ends) and set(ends) == {1}
    are_rates = figures.kind.name != "death_probabilities"
    subject = subjects.PROBABILITIES if are_rates else subjects.DEATH_RATES
    says = Text("“{text}” speaks of {subject}.").format(
        text=quote(text or ""), subject=subject.name
    )
    if are_rates and end_in_one and text:
        # They cannot be converted: the open group's rate is lost, and that input can close it.
        refusal = Text("{why} The last age has 1, as they do. They are not death rates.{where}")
        findings.problem(NOWHERE, refusal, why=says, where=_where(subject))
    elif text:
        _ask(figures, says, subject, {}, findings)
    elif findings.problems:
        return
    elif are_rates and end_in_one and all(groups[-1].first <= 100 for _, groups in blocks):
        why = Text("The last age has exactly 1, as probabilities of dying do.")
        _ask(figures, why, subject, {}, findings)
    elif (
        not are_rates
        and ends
        and max(ends) < 1
        and any(g[-1].first - g[-2].first > 1 for _, g in blocks)
    ):
        # Complete tables often stop at an age whose probability is under 1. Abridged ones do not.
        why = Text("The open group has less than 1, as death rates do and probabilities cannot.")
        if findings.choices.get("meaning") != AS_GIVEN:
            findings.warn(Text("{why}{where}"), why=why, where=_where(subject))
