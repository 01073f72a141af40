"""Headless Chromium, and the console's page as a user sees it."""

import contextlib
import os
import shutil

NAMES = ("chromium", "chromium-browser", "google-chrome")
HOW_TO_INSTALL = (
    "no browser was found; run 'sudo apt install chromium' (on Ubuntu, 'sudo snap install "
    "chromium'), or name one in TPG_BROWSER"
)
DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
_FLAGS = ["--disable-gpu", "--disable-quic", "--no-proxy-server", "--disable-component-update"]


def find_browser():
    if named := os.environ.get("TPG_BROWSER"):
        return shutil.which(named) or named
    return next(filter(None, map(shutil.which, NAMES)), None)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    # The ROS wheels put their own libraries first, which are not the browser's.
    environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_browser(), args=_FLAGS, env=environment
        )
        with contextlib.closing(browser):
            yield browser


class Operator:
    """One open page. `faults` has its script errors and its breaches of the content policy."""

    def __init__(self, browser, url, **options):
        self.context = browser.new_context(**DESKTOP | options)
        self.page, self.faults, self._touches = self.context.new_page(), [], "has_touch" in options
        self.page.set_default_timeout(40_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note)
        self.page.goto(url)

    def _note(self, message):
        is_a_refusal = "Failed to load resource" in message.text or "WebSocket" in message.text
        if message.type == "error" and not is_a_refusal:
            self.faults.append(message.text)

    def sees(self, selector, text):
        self[selector].filter(has_text=text).first.wait_for()

    def close(self):
        self.context.close()

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).tap() if self._touches else self.button(name).click()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()

    def confirm(self, name):
        """A dialog takes no answer in its first moment, which may be a double tap's."""
        self.button(name).wait_for()
        self.rest()
        self.press(name)

    def rest(self):
        self.page.wait_for_timeout(750)

    def type_task(self, command):
        self.open("Tasks")
        self["#command"].fill(command)
        self["#command"].press("Enter")

    def pixel(self, x, y):
        """Where a point of the map is in the window."""
        self["#map"].scroll_into_view_if_needed()
        box = self["#map"].bounding_box()
        script = "async (point) => (await import('./map/map.js')).view.toPixels(point)"
        at = self.page.evaluate(script, {"x": x, "y": y})
        return box["x"] + at["x"], box["y"] + at["y"]

    def tap_map(self, x, y):
        (self.page.touchscreen.tap if self._touches else self.page.mouse.click)(*self.pixel(x, y))

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()
