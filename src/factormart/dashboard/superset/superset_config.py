"""Superset's settings. This runs in Superset's environment, where factormart is not installed."""

import logging
import os
from pathlib import Path

_home = Path(os.environ["SUPERSET_HOME"])

SECRET_KEY = (_home / "secret").read_text(encoding="utf-8")
SQLALCHEMY_DATABASE_URI = f"sqlite:///{_home / 'superset.db'}?check_same_thread=false&timeout=30"
LOG_LEVEL = logging.WARNING
BABEL_DEFAULT_LOCALE = os.environ["FACTORMART_LANG"]
LANGUAGES = {"en": {"flag": "us", "name": "English"}, "zh": {"flag": "cn", "name": "Chinese"}}
# Cookies are shared by all ports of a host, and other programs on this one use `session`.
SESSION_COOKIE_NAME = "factormart_session"
# Another site cannot reach this one by pointing its own name at the loopback address.
TRUSTED_HOSTS = ["127.0.0.1", "localhost"]
# The browser may load nothing from another host.
TALISMAN_CONFIG = {
    "content_security_policy": {
        "base-uri": ["'self'"],
        "default-src": ["'self'"],
        "img-src": ["'self'", "blob:", "data:"],
        "worker-src": ["'self'", "blob:"],
        "object-src": "'none'",
        "style-src": ["'self'", "'unsafe-inline'"],
        "script-src": ["'self'", "'strict-dynamic'"],
    },
    "content_security_policy_nonce_in": ["script-src"],
    "force_https": False,
    "session_cookie_secure": False,
}
