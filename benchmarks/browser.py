"""Headless Chromium with no network."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import BrowserContext, sync_playwright

_QUIET = ("background-networking", "component-update", "sync", "quic")
#: The report marks its body so once everything asked for is drawn.
READY = "body[aria-busy=false]"


def chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def offline_browser() -> Iterator[BrowserContext]:
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in _QUIET]
        browser = playwright.chromium.launch(executable_path=chromium(), args=flags)
        yield browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
        browser.close()
