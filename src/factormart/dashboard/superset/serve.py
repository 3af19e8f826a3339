"""Sets Superset up, imports the dashboard and serves it. This runs in Superset's environment.

It reads one line of JSON: the port and the bundle's files. It ends when its input closes, so that it never
outlives the command that started it.
"""

import hashlib
import json
import os
import sys
import threading
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

USER = "admin"
HOME = Path(os.environ["SUPERSET_HOME"])


def main() -> None:
    order = json.loads(sys.stdin.readline())
    answers, sys.stdout = sys.stdout, sys.stderr
    import waitress
    from flask import g
    from superset.app import create_app

    app = create_app()
    with app.app_context():
        from superset import security_manager
        from superset.commands.importers.v1.assets import ImportAssetsCommand

        _when_changed("version", metadata.version("apache-superset"), _migrate)
        g.user = _admin(security_manager)
        # An import overwrites, so a user's changes to the charts last until the bundle itself changes.
        digest = hashlib.sha256(json.dumps(order["files"]).encode()).hexdigest()
        _when_changed("bundle", digest, ImportAssetsCommand(order["files"]).run)
    server = waitress.create_server(app, host="127.0.0.1", port=order["port"], threads=6)
    threading.Thread(target=server.run, daemon=True).start()
    print(server.effective_port, file=answers, flush=True)
    sys.stdin.read()


def _when_changed(name: str, state: str, act: Callable[[], object]) -> None:
    stamp = HOME / f"{name}.done"
    if not stamp.exists() or stamp.read_text(encoding="utf-8") != state:
        act()
        stamp.write_text(state, encoding="utf-8")


def _migrate() -> None:
    from flask_migrate import upgrade
    from superset import appbuilder, db, security_manager

    upgrade()
    appbuilder.add_permissions(update_perms=True)
    security_manager.sync_role_definitions()
    db.session.commit()


def _admin(security: Any) -> Any:
    password = (HOME / "password").read_text(encoding="utf-8").strip()
    if user := security.find_user(USER):
        security.reset_password(user.id, password)
        return user
    return security.add_user(USER, USER, USER, f"{USER}@localhost", security.find_role("Admin"), password)


if __name__ == "__main__":
    main()
