import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

ALL_DRAWN = (
    "() => [...document.querySelectorAll('.chart')].every(c => !c.clientWidth || c.querySelector('svg'))"
)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        reason = "chromium is not on PATH (Debian package chromium)"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def opened(browser):
    """Opens a report, and fails on any console error or request while it is open."""

    @contextmanager
    def open_report(path):
        page, complaints = browser.new_page(viewport={"width": 1366, "height": 800}, offline=True), []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url != path.as_uri() and complaints.append(request.url))
        page.settle = lambda: page.wait_for_function(ALL_DRAWN)
        page.goto(path.as_uri())
        page.settle()
        yield page
        page.close()
        assert complaints == []

    return open_report
