"""Runs the command in a process forked from one that has imported dbt, which saves seconds a build."""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PRELOADED = [
    "dbt.cli.main",
    "dbt.task.build",
    "dbt.adapters.duckdb",
    "factormart.engine.command",
    "factormart.plugin",
    "pandas",
    "pyarrow.dataset",
    "python_udfs.glue.registry",
    "support.forked",
]
# It costs one parse, which only a whole run repays.
if os.environ.get("PYTEST_XDIST_WORKER"):
    PRELOADED.append("support.warm_up")


def run_forked(arguments, cwd, environment, program="factormart"):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(PRELOADED)
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        process = context.Process(
            target=_child, args=(program, arguments, cwd or Path.cwd(), environment, outputs)
        )
        _start_with_our_import_path(process)
        process.join()
        texts = [path.read_text(encoding="utf-8") for path in outputs]
    return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def _start_with_our_import_path(process):
    before = os.environ.copy()
    os.environ["PYTHONPATH"] = os.pathsep.join(sys.path)
    try:
        process.start()
    finally:
        os.environ.clear()
        os.environ.update(before)


def _child(program, arguments, cwd, environment, outputs):
    from dbt.cli.main import cli

    from factormart.cli import main

    # A collection would copy every page that the parent shares.
    gc.disable()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(outputs, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.argv = [program, *arguments]
    sys.exit(cli() if program == "dbt" else main(arguments))
