"""The ways in which a server can fail to give a table."""

from factormart import __version__
from factormart.errors import UserError

_EXCERPT = 300


class FetchError(UserError):
    """One table cannot be had. The others may be."""


class Refused(FetchError):
    """The account may not read the table."""


class QuotaUsed(FetchError):
    """No more calls are allowed this hour or day."""


class Unavailable(FetchError):
    """The server is down, or has barred this address."""


class UnexpectedReply(FetchError):
    def __init__(self, request: str, fault: str, reply: object) -> None:
        super().__init__(
            f"The reply to {request} {fault}. Please report this, with these lines.\n"
            f"  factormart {__version__} got: {excerpt(reply)}"
        )


class TooManyRows(UnexpectedReply):
    """The server will not page so far. A shorter range of dates may do."""


class Transient(Exception):
    """Worth another try, after `wait` seconds if the server says how long."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


def excerpt(reply: object) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else str(reply)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_EXCERPT])
    return shown + "..." * (len(text) > _EXCERPT)
