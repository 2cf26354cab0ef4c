"""The errors that a user's input can cause."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line with the place and the cause."""


class UnreachableError(InputError):
    """A point that no robot can drive to."""
