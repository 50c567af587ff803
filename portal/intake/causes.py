"""What most often lies behind many problems of one sort, from the earliest stage to the last."""

from portal.intake.problems import Cause
from projections.text import Text

TERRITORIES = Cause(
    1,
    Text(
        "The file names territories that are not in the list. Check that the list of territories "
        "is the right one, or say what to do with them."
    ),
)
LABELS = Cause(
    2,
    Text(
        "Some labels are blank or not known. Say what they stand for, or correct the column's "
        "role if it was taken for something else."
    ),
)
NUMBERS = Cause(
    3,
    Text(
        "Some cells among the figures are not numbers. Check that the right column was taken for "
        "the figures, and clear any marks from the cells."
    ),
)
REPEATS = Cause(
    4,
    Text(
        "The file gives several figures for the same row. It may hold more than one table, or a "
        "label may have been copied onto another's rows. Keep one figure for each."
    ),
)
RANGE = Cause(
    5,
    Text(
        "Several figures are impossible for this input. The file may be another kind of input, or "
        "in another unit."
    ),
)
GAPS = Cause(
    6,
    Text(
        "The file does not give every age once for each sex. Check that it was not filtered or cut "
        "short, or say what the missing rows stand for."
    ),
)
SUMS = Cause(
    7,
    Text(
        "The totals are not the sum of their parts. Rows may be missing, or the totals may include "
        "people who are not listed."
    ),
)
