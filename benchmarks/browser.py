"""Drives the dashboard in Chromium, as a user would. The browser tests and the benchmark share this."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Page, Response, expect, sync_playwright

from factormart.dashboard.charts import Chart, Tab
from factormart.dashboard.server import Server
from factormart.i18n import tr

WAIT_MS = 90_000
QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]


class Visit:
    def __init__(self, page: Page, server: Server) -> None:
        self.page = page
        self.errors: list[str] = []
        self.addresses: list[str] = []
        self._answers: dict[int, Response] = {}
        page.set_default_timeout(WAIT_MS)
        page.on("console", lambda line: self.errors.append(line.text) if line.type == "error" else None)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda request: self.addresses.append(request.url))
        page.on("response", self._note)
        page.goto(server.dashboard)
        page.fill("#username", "admin")
        page.fill("#password", server.password)
        page.press("#password", "Enter")

    def open(self, tab: Tab) -> None:
        self.page.get_by_role("tab", name=tr(tab.title)).click()
        for chart in tab.charts:
            self.wait_for(chart)
            if chart.is_filtered and tab.choice.is_single:
                self._wait_until_asked(chart, f'"col":"{tab.choice.column}","op":"IN"')

    def choose(self, tab: Tab, value: str) -> None:
        """Sets the tab's filter, and waits for its charts."""
        picker = self.page.locator(f"input#NATIVE_FILTER-{tab.choice.dataset}")
        picker.click(force=True)
        picker.press_sequentially(value)
        self.page.locator(".ant-select-item-option", has_text=value).first.click()
        self.page.locator("[data-test=filter-bar__apply-button]").click()
        for chart in (chart for chart in tab.charts if chart.is_filtered):
            self._wait_until_asked(chart, value)

    def wait_for(self, chart: Chart) -> None:
        drawing = self._box(chart).locator("td" if chart.kind == "table" else "canvas").first
        failure, no_rows = (self._box(chart).locator(kind) for kind in (".ant-alert", ".ant-empty"))
        expect(drawing.or_(failure).or_(no_rows).first).to_be_visible(timeout=WAIT_MS)
        if failure.count():
            raise RuntimeError(f"{chart.title}: {failure.first.inner_text()}")

    def answer(self, chart: Chart) -> Response:
        """The server's latest answer to this chart."""
        return self._answers[int(self._box(chart).get_attribute("data-test-chart-id") or 0)]

    def rows(self, chart: Chart) -> list[dict[str, Any]]:
        return self.answer(chart).json()["result"][0]["data"]

    def _wait_until_asked(self, chart: Chart, text: str) -> None:
        while text not in (self.answer(chart).request.post_data or ""):
            self.page.wait_for_event("response")
        self.wait_for(chart)

    def _box(self, chart: Chart) -> Any:
        return self.page.locator(f"[data-test-chart-name={json.dumps(tr(chart.title), ensure_ascii=False)}]")

    def _note(self, response: Response) -> None:
        if "/api/v1/chart/data" in response.url:
            number = (response.request.post_data_json or {}).get("form_data", {}).get("slice_id")
            self._answers[number] = response


@contextmanager
def visiting(server: Server) -> Iterator[Visit]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        # Tall, as Superset draws only the charts that are in view.
        page = browser.new_page(viewport={"width": 1600, "height": 1600})
        try:
            yield Visit(page, server)
        except Exception as error:
            error.add_note(f"At {page.url}, the page says: {page.inner_text('body')[:1000]}")
            raise
        finally:
            browser.close()
