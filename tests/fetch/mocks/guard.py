"""Lets this process reach the mocks that it is told of, and nothing else.

`python -m fetch.mocks.guard PORTS ARGUMENTS...` runs the command under the same guard.
"""

import socket
import sys

import pytest

from factormart.cli import main
from factormart.fetch.free import baostock_api, eastmoney_api, shenwan
from factormart.fetch.tushare import api

HOST = "127.0.0.1"
PORTS = set()


def install(patch):
    """The default addresses are blanked, and any other look-up or connection fails the test before it starts."""
    for module in (api, baostock_api, eastmoney_api, shenwan):
        patch.setattr(module, "ADDRESS", "")
    look_up, connect = socket.getaddrinfo, socket.socket.connect

    def check(host, port):
        if host != HOST or port not in PORTS:
            pytest.fail(f"{host}:{port} is not one of this test's mocks")

    def guarded_look_up(host, port, *rest, **options):
        check(host, port)
        return look_up(host, port, *rest, **options)

    def guarded_connect(connection, address):
        if isinstance(address, tuple):
            check(*address[:2])
        return connect(connection, address)

    patch.setattr(socket, "getaddrinfo", guarded_look_up)
    patch.setattr(socket.socket, "connect", guarded_connect)


if __name__ == "__main__":
    PORTS.update(map(int, sys.argv[1].split(",")))
    install(pytest.MonkeyPatch())
    sys.exit(main(sys.argv[2:]))
