"""HTTP, with each failure sorted into those that are worth another try and those that are not."""

import ipaddress
import json
from typing import Any

import httpx

from factormart import __version__
from factormart.errors import UserError
from factormart.fetch import calls
from factormart.fetch.errors import Transient, Unavailable, excerpt

# Shenwan turns away agents that do not begin as a browser's does.
_AGENT = f"Mozilla/5.0 (compatible; factormart/{__version__})"
_LONGEST_WAIT = 600


def checked_address(address: str) -> httpx.URL:
    """Plain HTTP is allowed only where it does not leave the computer."""
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL:
        url = httpx.URL()
    if not url.host or not (url.scheme == "https" or (url.scheme == "http" and _is_loopback(url.host))):
        raise UserError("A server's address must begin with https://, unless it is this computer's own.")
    return url


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Site:
    """One server. Redirects are not followed, so a request goes nowhere else."""

    def __init__(self, address: str, secret: str = "") -> None:
        self._url = checked_address(address)
        self._secret = secret.encode()
        self._client = httpx.Client(
            headers={"User-Agent": _AGENT},
            timeout=httpx.Timeout(calls.TIMEOUT_SECONDS, connect=calls.TIMEOUT_SECONDS / 4),
            verify=httpx.create_ssl_context(),
            # A proxy would see plain HTTP.
            trust_env=not _is_loopback(self._url.host),
        )

    def close(self) -> None:
        self._client.close()

    def content(self, method: str, name: str = "", **options: Any) -> bytes:
        url = self._url.copy_with(path=f"{self._url.path.rstrip('/')}/{name}") if name else self._url
        try:
            reply = self._client.request(method, url, **options)
        except httpx.RequestError as error:
            cause = excerpt(self._without_secret(str(error).encode())).rstrip(".") or type(error).__name__
            if "CERTIFICATE_VERIFY_FAILED" in cause:
                raise Unavailable(
                    f"The certificate of {url.host} cannot be verified: {cause}. "
                    "SSL_CERT_FILE may name a file with the certificates that it needs."
                ) from None
            raise Transient(cause) from None
        content = self._without_secret(reply.content)
        if reply.status_code == httpx.codes.OK:
            return content
        status = f"HTTP {reply.status_code} {excerpt(content)}".strip()
        if reply.status_code == httpx.codes.TOO_MANY_REQUESTS:
            wait = reply.headers.get("Retry-After", "")
            raise Transient(status, min(int(wait), _LONGEST_WAIT) if wait.isdecimal() else calls.MINUTE)
        if reply.is_server_error or reply.status_code == httpx.codes.REQUEST_TIMEOUT:
            raise Transient(status)
        raise Unavailable(f"{url.host}{url.path} answered {status}")

    def json(self, method: str, name: str = "", **options: Any) -> Any:
        content = self.content(method, name, **options)
        try:
            return json.loads(content)
        except ValueError:
            raise Transient(f"the reply is cut short or is not JSON: {excerpt(content)}") from None

    def _without_secret(self, content: bytes) -> bytes:
        """A server may quote the request."""
        return content.replace(self._secret, b"***") if self._secret else content
