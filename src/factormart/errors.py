"""The one exception that users see as plain lines, with no traceback."""


class UserError(Exception):
    """A mistake in the input or the call. The message names the cause and what to do."""
