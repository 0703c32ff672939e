"""The one error that a user's mistake raises."""


class InputError(ValueError):
    """Input that rainatlas cannot use. The message names the file, the place and the fix."""
