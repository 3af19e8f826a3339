"""Imported before the fork: one parse fills dbt's caches of schemas and Jinja for every later one."""

import tempfile

from dbt.cli.main import dbtRunner
from dbt_common.tests import enable_test_caching

from factormart.paths import project_directory

enable_test_caching()
with tempfile.TemporaryDirectory() as folder:
    project = str(project_directory())
    dbtRunner().invoke(
        [
            *("parse", "--project-dir", project, "--profiles-dir", project, "--target-path", folder),
            *("--log-path", folder, "--log-level", "none", "--log-level-file", "none"),
            *("--no-write-json", "--no-send-anonymous-usage-stats"),
            # Its threads would not survive the fork.
            "--no-static-parser",
        ]
    )
