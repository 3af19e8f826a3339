"""The name under which a dbt profile loads the plugin, from any folder: `module: factormart.plugin`."""

import sys

from factormart.paths import project_directory

sys.path.append(str(project_directory()))

from python_udfs.plugin import Plugin

__all__ = ["Plugin"]
