"""Imported before the fork, so that no build repeats it: numba's start, and dbt's caches of schemas and Jinja."""

import tempfile

import numpy as np
from dbt.cli.main import dbtRunner
from dbt_common.tests import enable_test_caching

from factormart.paths import project_directory
from python_udfs.time_series.returns import rolling_stdev

rolling_stdev(np.zeros(3), 2, 1, 2)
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
