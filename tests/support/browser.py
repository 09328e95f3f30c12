"""Real Chromium for the tests of the player. Without one they skip, unless a browser is required."""

import contextlib
import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def executable():
    chosen = os.environ.get("ASPMAPF_CHROMIUM")
    found = next(filter(None, map(shutil.which, [chosen] if chosen else _NAMES)), None)
    if found is None:
        required = os.environ.get("CI") or os.environ.get("ASPMAPF_REQUIRE_BROWSER")
        (pytest.fail if required else pytest.skip)("no Chromium on PATH or in ASPMAPF_CHROMIUM")
    return found


@contextlib.contextmanager
def chromium():
    path = executable()
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        yield browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
        browser.close()


def phone(context):
    """A small touch screen in the same browser."""
    size = {"width": 360, "height": 740}
    return context.browser.new_context(viewport=size, has_touch=True, is_mobile=True, offline=True)


@contextlib.contextmanager
def watched_tab(context):
    """A tab that must log nothing, raise nothing and fetch nothing but local files."""
    tab, trouble = context.new_page(), []
    tab.on("console", lambda message: trouble.append(message.text))
    tab.on("pageerror", trouble.append)
    tab.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
    yield tab
    tab.close()
    assert trouble == []


def open_player(tab, path):
    tab.goto(path.as_uri())
    wait_for_player(tab)


def wait_for_player(frame):
    frame.wait_for_selector("#speed option", state="attached")
    settle(frame)


def settle(frame):
    """Wait until what was asked for is painted."""
    frame.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
