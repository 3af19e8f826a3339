"""What the reader noticed and got past, and how it speaks of a value that it cannot get past."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """One row of `meta.findings`. Every field is text, so that the cache can hold it as JSON."""

    issue: str
    detail: str
    action: str
    table_name: str | None = None
    security_id: str | None = None
    issue_date: str | None = None


class BadValue(Exception):
    """A value that cannot be read. Whoever knows the file and the column turns it into a UserError."""

    def __init__(self, reason: str, row: int = 0) -> None:
        super().__init__(reason)
        self.reason = reason
        self.row = row


def shown(value: object) -> str:
    """A value from the input as a message quotes it: short, and with no control characters."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
