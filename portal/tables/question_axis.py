"""Numbers that a group may exceed, coded as in `Threshold.code`: `female 65+ > 400000`."""

from portal.tables.age_axis import age_words
from portal.tables.axes import Axis, Member
from projections.catalogue.dimensions import SEX, TOTAL
from projections.text import Text, joined


class QuestionAxis(Axis):
    def label(self, member: Member) -> Text:
        *sex, ages, _, persons = member.split()
        group = [SEX.members[one] for one in sex] + ([] if ages == TOTAL else [age_words(ages)])
        return Text("{group}: more than {persons:,.0f}").format(
            group=joined(", ", group) if group else Text("Total"), persons=float(persons)
        )
