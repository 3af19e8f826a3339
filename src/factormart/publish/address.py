"""Reads the URL of a database. No message here repeats it, as it may hold a password."""

import re
from urllib.parse import quote, unquote

from factormart.errors import UserError

FORM = (
    "{option} takes a path, or a URL such as postgresql://user:password@host:5432/database. "
    "In a password, write / as %2F and ? as %3F, or give it in PGPASSWORD."
)
URL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?:(?P<user>[^:/?]*)(?::(?P<password>[^/?]*))?@)?(?P<rest>[^@]*)",
    re.IGNORECASE,
)


def is_database_url(target: str) -> bool:
    """Also a mistyped one, which must not become the name of a folder. `C:` is a drive."""
    return bool(re.search(r"^\s*[a-z][a-z0-9+]+:|://|^[^/\\]{2,}:.*@|\bpassword\s*=", target, re.IGNORECASE))


def postgres_url(target: str, option: str = "--to") -> str:
    """As libpq wants it: no SQLAlchemy driver name, and no bare @ that would make a password a host."""
    match = URL.fullmatch(target.strip())
    if not match or not re.fullmatch(r"(\[.*\]|[^:/?,]*)(:\d+)?([/?,].*)?", match["rest"]):
        raise UserError(FORM.format(option=option))
    login = [quote(unquote(part), safe="") for part in (match["user"], match["password"]) if part is not None]
    return f"postgresql://{':'.join(login)}{'@' if login else ''}{match['rest']}"
