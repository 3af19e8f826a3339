"""What the mock servers share: a port on loopback, a record of calls, and faults."""

import json
import socketserver
import threading
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qsl, urlsplit

from fetch.mocks import guard

DROP, CUT = "close the connection", "close it halfway through the reply"


class Clock:
    """Stands in for `time`. Only waiting takes any."""

    def __init__(self):
        self.now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class Mock:
    """calls: the requests that got their real answer.

    fault: called with each request and its number. It may give DROP, CUT or another reply.
    """

    def __init__(self):
        self.calls = []
        self.received = 0
        self.fault = lambda request, number: None

    def __enter__(self):
        self._server = socketserver.ThreadingTCPServer((guard.HOST, 0), self.handler)
        self._server.daemon_threads, self._server.mock = True, self
        self.port = self._server.server_address[1]
        guard.PORTS.add(self.port)
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        guard.PORTS.discard(self.port)
        self._server.shutdown()
        self._server.server_close()

    def fail_now_and_then(self, *faults, every):
        self.fault = lambda _, number: None if number % every else faults[number // every % len(faults)]

    def respond(self, request, encode):
        """The bytes to send, and whether to close the connection after them."""
        self.received += 1
        fault = self.fault(request, self.received)
        if fault is DROP:
            return b"", True
        reply = encode(self.answer(request) if fault in (None, CUT) else fault)
        return (reply[: len(reply) // 2], True) if fault is CUT else (reply, False)

    def distinct_calls(self):
        """How many were needed since the last count, without repeats after faults."""
        count, self.calls = len(set(map(repr, self.calls))), []
        return count


class _WebHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        address = urlsplit(self.path)
        self._send(
            {"path": address.path, "agent": self.headers["User-Agent"], **dict(parse_qsl(address.query))}
        )

    def do_POST(self):
        self._send({"path": self.path, **json.loads(self.rfile.read(int(self.headers["Content-Length"])))})

    def _send(self, request):
        reply, self.close_connection = self.server.mock.respond(request, _http)
        try:
            self.wfile.write(reply)
        except OSError:
            self.close_connection = True


def _http(reply):
    """A reply is JSON, bytes, or a status with its headers and body."""
    status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
    body = body if isinstance(body, bytes) else json.dumps(body, ensure_ascii=False).encode()
    lines = [
        f"HTTP/1.1 {status} -",
        f"Content-Length: {len(body)}",
        *(f"{k}: {v}" for k, v in headers.items()),
    ]
    return "\r\n".join([*lines, "", ""]).encode() + body


class WebMock(Mock):
    handler = _WebHandler

    @property
    def url(self):
        return f"http://{guard.HOST}:{self.port}/api"
