"""Ask what the labels that are not understood stand for."""

from portal.intake.findings import Findings
from portal.intake.labels.members import LEAVE_OUT, OMITTED, Member, Members
from portal.intake.labels.number_formats import is_no_data
from portal.intake.labels.territories import FROM_FILE, MAKE_THE_LIST
from portal.intake.layout.selection import CHOOSE_ONE
from portal.intake.problems import Question
from portal.intake.words import quote, slug
from projections.text import Text, listed

ONE_BY_ONE, BY_NUMBERS = "one-by-one", "by-numbers"
OTHERS = (LEAVE_OUT, ONE_BY_ONE, BY_NUMBERS, FROM_FILE, CHOOSE_ONE)
_FEW = 3
"""Up to this many labels get a question each."""
_MOST_QUESTIONS = 200
_MOST_CANDIDATES = 60


def answered(
    texts: list[str], members: Members, found: dict[str, Member], findings: Findings
) -> dict[str, Member]:
    """What an answer about all of a dimension's other labels makes of them."""
    answer = findings.choices.get(f"others.{members.dimension.name}")
    told: dict[str, Member] = {
        text: members.answered["blank"]
        for text in texts
        if not text and "blank" in members.answered
    }
    texts = [text for text in texts if text]
    if answer == LEAVE_OUT:
        return told | dict.fromkeys(texts, OMITTED)
    if answer == BY_NUMBERS and members.dimension.scale in ("age", "year"):
        guesses = {text: members.candidates(text, set(found.values())) for text in texts}
        return told | {text: own[0] for text, own in guesses.items() if own}
    return told


def say_what_was_told(told: dict[str, Member], members: Members, findings: Findings) -> None:
    if left_out := [quote(text) or "—" for text, member in told.items() if member == OMITTED]:
        findings.note(
            Text("Under “{dimension}”, these were left out, as asked ({count}): {labels}."),
            dimension=members.dimension.label,
            count=len(left_out),
            labels=listed(left_out, most=12),
        )
    read = Text("{text} → {member}")
    if pairs := [
        read.format(text=quote(text) or "—", member=members.label(member))
        for text, member in told.items()
        if member != OMITTED
    ]:
        findings.note(
            Text("Under “{dimension}”, these labels were read as answered: {labels}."),
            dimension=members.dimension.label,
            labels=listed(pairs, most=12),
        )


def ask_about(texts: list[str], members: Members, found: set[Member], findings: Findings) -> None:
    name = members.dimension.name
    known = sum(isinstance(member, str) for member in found)
    is_other_list = name == "department" and known <= len(texts)
    if len(texts) > _FEW and findings.choices.get(f"others.{name}") not in (ONE_BY_ONE, BY_NUMBERS):
        questions = [_about_all(texts, members, is_other_list=is_other_list)]
    else:
        questions = [_about_one(text, members, found) for text in texts[:_MOST_QUESTIONS]]
        if is_other_list and texts[0]:
            questions[0].options[FROM_FILE] = MAKE_THE_LIST
    for question in questions:
        findings.questions.setdefault(question.key, question)


def _about_all(texts: list[str], members: Members, *, is_other_list: bool) -> Question:
    options = {FROM_FILE: MAKE_THE_LIST} if is_other_list else {}
    if members.dimension.scale in ("age", "year") and members.candidates(texts[-1], set()):
        example = Text("Read them by their numbers: “{text}” is {member}")
        member = members.candidates(texts[-1], set())[0]
        options[BY_NUMBERS] = example.format(text=quote(texts[-1]), member=member)
    options[LEAVE_OUT] = Text("Leave their figures out")
    options[ONE_BY_ONE] = Text("Ask about each of them")
    if is_other_list:
        options[CHOOSE_ONE] = Text("Choose one of them, and read it as the whole country")
    text = Text(
        "{count} labels under “{dimension}” are not known: {labels}. What should be done with them?"
    ).format(
        count=len(texts),
        dimension=members.dimension.label,
        labels=listed((f"“{quote(text)}”" for text in texts), most=6),
    )
    return Question(f"others.{members.dimension.name}", text, options)


def _about_one(text: str, members: Members, found: set[Member]) -> Question:
    dimension = members.dimension
    candidates = members.candidates(text, found)
    options = {str(member): members.label(member) for member in candidates[:_MOST_CANDIDATES]}
    is_country = dimension.name == "department"
    options["total"] = Text("The whole country") if is_country else Text("The total of the others")
    if is_no_data(text):  # A table of many indicators writes NA where a column does not apply.
        options = {"total": options["total"]} | options
    if dimension.summable:
        options["unknown"] = Text("Not stated: spread its counts over the others")
    options[LEAVE_OUT] = Text("Leave its figures out")
    question = Text("What does “{text}” stand for under “{dimension}”?")
    if not text:
        question = Text("What do the rows with a blank “{dimension}” stand for?")
    other = Text("Or type {expected}.").format(expected=members.expected)
    return Question(
        f"label.{dimension.name}.{slug(text)}",
        question.format(text=quote(text), dimension=dimension.label),
        options,
        other=None if dimension.members else other,
    )
