"""Read a file with what the office has already said: earlier answers, and explained labels."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from portal.intake.choices import names_in
from portal.intake.labels.members import LEAVE_OUT
from portal.intake.labels.territories import FROM_FILE
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.problems import IntakeError, Question
from portal.intake.reading import Reading, read
from portal.revisions.models import KnownLabel, Version
from portal.revisions.roles import Actor
from projections.catalogue.registry import INPUT_KINDS
from projections.report import Note
from projections.territory import Territory
from projections.text import Text

_SAME_YEARS = Text("The same years were left out as in the file before: {answer}.")


def read_remembering(
    version: Version,
    kind: str,
    data: bytes,
    *,
    filename: str,
    territory: Territory,
    choices: Mapping[str, str],
) -> Reading:
    """All that it takes from memory is among the reading's choices, which then stand alone."""
    earlier, names = earlier_answers(version, kind), _names_for(territory)
    if FROM_FILE in choices.values():
        names.pop("department", None)  # They are of the list that is being replaced.
    attempt = partial(
        read, kind, data, filename=filename, territory=territory, names=names, earlier=earlier
    )
    years = "" if "years" in choices else earlier.get("years", "")
    try:
        reading = attempt(choices=choices)
        if not (same := _same_years(years, reading.offers)):
            return reading
    except IntakeError as error:
        if not (same := _same_years(years, error.questions)):
            raise
    reading = attempt(choices={**choices, "years": years})
    note = Note(level="note", text=_SAME_YEARS.format(answer=same))
    return replace(reading, notes=[*reading.notes, note])


def earlier_answers(version: Version, kind: str) -> dict[str, str]:
    """Those for an input's files. A later file's come before an earlier one's."""
    stored = version.inputs.filter(kind=kind).first()
    if stored is None:
        return {}
    answers = [stored.choices, *(addition.choices for addition in stored.additions.all())]
    return {key: answer for given in answers for key, answer in given.items()}


def _same_years(years: str, questions: list[Question]) -> Text | None:
    """The answer in words, if the years left out before are at fault again and no later is lost."""
    same = (q.answer_name(years) for q in questions if q.key == "years" and years in q.options)
    return next(same, None) if years.endswith("-") else None


def _names_for(territory: Territory) -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for known in KnownLabel.objects.order_by("pk"):
        # In another list, the same code may be another territory's.
        if known.place == _place(known.dimension, known.meaning, territory):
            names.setdefault(known.dimension, {})[known.label] = known.meaning
    return names


def _place(dimension: str, meaning: str, territory: Territory) -> str:
    return territory.names.get(meaning, territory.name) if dimension == "department" else ""


def remember_labels(
    kind: str, answers: Mapping[str, str], territory: Territory, actor: Actor
) -> None:
    """Not a bare number, nor that a label was left out: those hold for one source only."""
    places = [
        members
        for members in Vocabulary(INPUT_KINDS[kind], territory).members.values()
        if members.dimension.scale == "territory"
    ]
    for dimension, labels in names_in(answers).items():
        for label, answer in labels.items():
            is_name = any(map(str.isalpha, label)) and dimension in KnownLabel.Dimension.values
            if not is_name or answer == LEAVE_OUT:
                continue
            member = places[0].meant_by(answer) if places and dimension == "department" else None
            meaning = member if isinstance(member, str) else answer
            place = _place(dimension, meaning, territory)
            same = KnownLabel.objects.filter(dimension=dimension, label=label)
            # A namesake in another list of territories stays.
            here = [x.pk for x in same if x.place == _place(dimension, x.meaning, territory)]
            same.filter(pk__in=here).delete()
            KnownLabel.objects.create(
                dimension=dimension,
                label=label,
                meaning=meaning,
                place=place,
                actor_name=actor.get_username() if actor else "",
            )
