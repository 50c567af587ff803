"""Why an action was not taken."""


class Refused(Exception):
    """The rules do not allow it. The message is for the user, in the active language."""


class Unconfirmed(Refused):
    """It would also do something else, which the user must first agree to."""


class Conflict(Refused):
    """Someone else changed the same thing since the user last saw it."""
