"""The labels of sexes and other codes, years, months, dates, ages and free text."""

import re
from itertools import pairwise

from portal.intake.findings import Findings
from portal.intake.labels.ages import age_in, ages_by_numbers, looks_like_a_date, restored_age
from portal.intake.labels.dates import MONTHS, dates_in, month_in, period_in, year_in
from portal.intake.labels.members import TOTAL, Aside, Member, Members
from portal.intake.tidy import unshielded
from portal.intake.words import fold, phrases, quote
from projections.ages import AgeGroup
from projections.catalogue.dimensions import SCENARIO
from projections.catalogue.specs import Dimension
from projections.text import Text, listed

_SYNONYMS = {
    "male": "hombre, hombres, varón, varones, masculino, masculina, masc, males, man, men, h, v, "
    "boys, homens, homem, hommes, homme, masculin, maschi, männer, männlich, mann, mannen, menn, "
    "mænd, miehet",
    "female": "mujer, mujeres, femenino, femenina, fem, females, woman, women, f, w, girls, "
    "mulheres, mulher, feminino, femmes, femme, féminin, femmine, frauen, weiblich, frau, vrouwen, "
    "kvinnor, kvinner, kvinder, naiset",
    "urban": "urbano, urbana",
}
_BOTH_SEXES = phrases("ambos sexos, ambos, both sexes, both, total ambos sexos, t, all persons")
_MARKED_YEAR = re.compile(
    r"((?:18|19|20)[0-9]{2})(?: ?[1-9a-z]\)?|(?: ?[1-9],)+ ?[1-9]| \[note [0-9]+\])"
)
_SEX_NUMBERS = {"1": "male", "2": "female"}


class Codes(Members):
    def __init__(self, dimension: Dimension) -> None:
        super().__init__(dimension)
        self.shown = dict(dimension.members.items())
        self.expected = listed(dimension.members.values())
        self._name(
            {
                code: {code, *label, *_SYNONYMS.get(code, "").split(",")}
                for code, label in dimension.members.items()
                if code != "total"
            }
        )

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        if "total" not in self.dimension.members:
            return found
        return {text: "total" if member == TOTAL else member for text, member in found.items()}


class Sexes(Codes):
    totals = _BOTH_SEXES
    unknown_code = "9"

    def _own(self, text: str) -> Member | None:
        if fold(text) == "m":
            return Aside("undecided")
        if "/" in text and "" not in (parts := text.split("/")):  # "Mujer/Femenino"
            sexes = {self.names.get(fold(part)) for part in parts}
            return sexes.pop() if len(sexes) == 1 else None
        return _SEX_NUMBERS.get(text) or super()._own(text)

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        if found.keys() & _SEX_NUMBERS:
            findings.note(Text("Sex 1 was taken as men and 2 as women."))
        if letters := [text for text in found if fold(text) == "m"]:
            found |= dict.fromkeys(letters, self._meaning_of_m(found, findings))
        return super().settle(found, findings)

    def _meaning_of_m(self, found: dict[str, Member], findings: Findings) -> str:
        """M is `masculino` beside F, and `mujer` beside H or V."""
        others = {sex for text, sex in found.items() if len(text) == 1 and text.isalpha()}
        free = [sex for sex in ("male", "female") if sex not in others]
        if len(free) == 1:
            return free[0]
        question = Text("Which sex is “M”?")
        options = {sex: self.shown[sex] for sex in ("male", "female")}
        return findings.ask("m", question, options) or "male"


class Years(Members):
    expected = Text("one calendar year, such as 2011")

    takes_months = False
    """Whether `2020M03` is a label: of events by month, or of a population in that month."""

    def _own(self, text: str) -> Member | None:
        if year := year_in(text):
            return year
        if period := period_in(text):
            return Aside("period", "{}-{}".format(*period))
        month = month_in(text) if self.takes_months else None
        return month[0] if month else None

    def may_be(self, text: str) -> bool:
        return bool(_MARKED_YEAR.fullmatch(text))

    def infer(
        self, texts: set[str], found: dict[str, Member], findings: Findings
    ) -> dict[str, Member]:
        """A raised footnote mark comes out of a workbook as one more digit: 1961, 19622, 1963."""
        marked = {text: int(m[1]) for text in texts if (m := _MARKED_YEAR.fullmatch(text))}
        years, inferred = set(found.values()), {}
        for order in (False, True) if len(years) > 2 else ():
            for text, year in sorted(marked.items(), reverse=order):
                if year - 1 in years or year + 1 in years:
                    inferred[text] = year
                    years.add(year)
        if inferred:
            findings.note(
                Text("The end of these years was taken for a footnote mark: {labels}."),
                labels=listed(f"{text} → {year}" for text, year in inferred.items()),
            )
        return dict(inferred.items())

    def candidates(self, text: str, found: set[Member]) -> list[Member]:
        return list(dict.fromkeys(map(int, re.findall(r"(?:1[7-9]|2[0-2])[0-9]{2}", text))))

    def is_distinctive(self, text: str) -> bool:
        return isinstance(self.member(text), int)

    def _is_name(self, phrase: str) -> bool:
        return len(phrase) == 4 and phrase.isdigit() and self.is_distinctive(phrase)


class Months(Members):
    expected = Text("a month's name, or 1 to 12")
    totals = phrases("anual, total anual, annual, total del año")
    unknown_code = "99"

    def __init__(self, dimension: Dimension) -> None:
        super().__init__(dimension)
        self.names = dict(MONTHS.items())
        self.names |= {f"{month:0{width}}": month for month in range(1, 13) for width in (1, 2)}

    def _own(self, text: str) -> Member | None:
        number = re.sub(r"^M(?=[01][0-9]$)", "", text.removesuffix(".0"))
        return None if text.startswith("-") else super()._own(number)

    def candidates(self, text: str, found: set[Member]) -> list[Member]:
        return sorted(range(1, 13), key=found.__contains__)


class Dates(Members):
    expected = Text("a whole date, such as 2011-10-04")

    def _own(self, text: str) -> Member | None:
        dates = dates_in(text)
        return (
            None if not dates else dates[0].isoformat() if len(dates) == 1 else Aside("undecided")
        )

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        doubtful = {t: dates_in(t) for t, m in found.items() if m == Aside("undecided")}
        if not doubtful:
            return found
        text, (day_first, month_first) = next(iter(doubtful.items()))
        order = self._evident_order(found) or findings.ask(
            "dates",
            Text("Which date is “{text}”?").format(text=quote(text)),
            {
                "day-first": Text("{date}, day first").format(date=day_first),
                "month-first": Text("{date}, month first").format(date=month_first),
            },
        )
        return found | {t: d[order == "month-first"].isoformat() for t, d in doubtful.items()}

    @staticmethod
    def _evident_order(found: dict[str, Member]) -> str | None:
        """A day past the twelfth shows where the days stand."""
        orders = {
            order
            for text in found
            if dates_in(text) and all(map(str.isdecimal, words := fold(text).split()))
            for order, word in zip(("day-first", "month-first"), words, strict=False)
            if len(words[0]) <= 2 and int(word) > 12
        }
        return orders.pop() if len(orders) == 1 else None


class Ages(Members):
    expected = Text("an age or a group, such as 0, 5-9 or 90+")
    totals = phrases("todas las edades, all ages, total edades, tgf, tfr")
    unknown_code = "999"

    def _own(self, text: str) -> Member | None:
        if text == "Y_OPEN":  # Eurostat's: whoever is older than the last age given.
            return Aside("open", text)
        group = age_in(text) or restored_age(text)
        return None if group is None else str(group)

    def candidates(self, text: str, found: set[Member]) -> list[Member]:
        return [str(group) for group in ages_by_numbers(text)]

    def complaint(self, text: str) -> Text:
        if not looks_like_a_date(text):
            return super().complaint(text)
        return Text(
            "The age “{text}” is a date, which Excel made of an age group. Format the column as "
            "text and type the group again."
        ).format(text=quote(text))

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        ages = {text: age for text, age in found.items() if isinstance(age, str)}
        spoiled = [text for text in ages if not age_in(text) and restored_age(text)]
        if restored := [f"{text} → {ages[text]}" for text in spoiled]:
            findings.note(
                Text("Age groups that Excel had turned into dates were restored: {groups}."),
                groups=listed(restored),
            )
        if groups := _groups_named_by_first_age(set(ages.values())):
            findings.note(
                Text("Each age was taken as the start of a group: {groups}."),
                groups=listed(groups.values(), most=30),
            )
            found |= {text: groups[age] for text, age in ages.items()}
        return found


def _groups_named_by_first_age(labels: set[str]) -> dict[str, str]:
    """0, 1, 5, 10, ... as life tables have them. From birth to old age, the last is open."""
    starts = {int(age): label for label in labels if (age := label.removesuffix("+")).isdigit()}
    ages = sorted(starts)
    fives = [age for age in ages if age != 1]
    if len(starts) < len(labels) or len(fives) < 4:
        return {}
    if fives != list(range(fives[0], fives[-1] + 1, 5)) or fives[0] % 5:
        return {}
    if any(starts[age].endswith("+") for age in ages[:-1]):
        return {}
    last = ages[-1]
    is_open = starts[last].endswith("+") or (ages[0] == 0 and last >= 65)
    groups = [AgeGroup(first, following - 1) for first, following in pairwise(ages)]
    groups.append(AgeGroup(last, None if is_open else last + 4))
    return {starts[group.first]: str(group) for group in groups}


class Texts(Members):
    """Any label is a member, as written."""

    def _own(self, text: str) -> Member | None:
        # Scenarios are named in lower case, and Excel likes to capitalise.
        return unshielded(text).lower() if self.dimension is SCENARIO else unshielded(text)

    def is_distinctive(self, text: str) -> bool:
        return False
