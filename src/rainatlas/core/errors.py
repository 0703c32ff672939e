"""The one error that a user's mistake raises."""

#: Starts each line of such an error, so that it can be picked out of a workflow's output.
ERROR_PREFIX = "rainatlas: error: "


class InputError(ValueError):
    """Input that rainatlas cannot use. The message names the file, the place and the fix."""
