"""The page in headless Chromium, with no ROS."""

import math
import re

import pytest

from support.browser import PHONE
from support.web import eventually
from tpg_ros.mission import load_site

MARKUP = "<img src=x onerror=alert(1)>"
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
TOO_SMALL_OR_WIDE = """() => [...document.querySelectorAll("button, select, input, textarea")]
  .map((control) => [control, control.getBoundingClientRect()])
  .filter(([, box]) => box.width && (box.height < 40 || box.right > 360))
  .map(([control]) => control.outerHTML)"""


def test_from_an_empty_site_to_a_saved_one_and_a_plan(serve, folder, operator):
    file = folder / "empty.yaml"
    file.write_text("# The second floor\nmap: office.yaml  # surveyed in May\n")
    user = operator(serve("empty.yaml").url)
    user.sees("#map-hint", "Tap the map to add a place")
    for name, point in {"dock": (1.2, 6), "kitchen": (1.6, 9.2), "lab 2": (19.98, 9)}.items():
        user.tap_map(*point)
        user.page.keyboard.type(name)
    user.sees("#findings", "Error: 'lab 2' is in a wall")
    user.drag(user.pixel(19.98, 9), user.pixel(18.6, 9))
    x, y = user.pixel(18.6, 9)
    user.drag((x + 48, y), (x, y - 60))
    user.sees("#findings", "Nothing is wrong")
    user.press("Save")
    user.sees("#save-state", "All is saved")

    assert file.read_text().startswith("# The second floor\nmap: office.yaml  # surveyed in May\n")
    site = load_site(file)
    assert (list(site.places), site.home.name) == (["dock", "kitchen", "lab 2"], "dock")
    assert site.place("lab 2").pose == pytest.approx((18.6, 9, math.pi / 2), abs=0.06)

    user.open("Tasks")
    user["#item"].fill("cup")
    user.tap_map(1.6, 9.2)
    user.tap_map(18.6, 9)
    user.sees("#task-list", "Bring cup from kitchen to lab 2")
    user.press("Plan")
    user.sees("#result", "Hand over cup at lab 2")
    assert re.search(
        r"This plan.*proven best.*The best rule.*As given", user["table"].text_content()
    )
    user["#scrub"].fill("60")
    user.sees("#moment", "The robot drives to lab 2")


def test_a_shift_by_touch_at_360_pixels_in_the_dark(serve, folder, operator):
    user = operator(serve("hospital.yaml").url, color_scheme="dark", **PHONE)
    user.sees("#map-hint", "Tap the place")
    user.page.evaluate(DROP, ["shift.csv", (folder / "shift.csv").read_text()])
    user.sees("#toast", "Added 7 tasks from shift.csv")
    user.page.get_by_label("Move", exact=True).tap()
    user["#due"].fill("09:00")
    user.tap_map(54, 6)
    user.sees("#task-list", "Go to theatre")
    assert user.page.evaluate(TOO_SMALL_OR_WIDE) == []
    user.press("Plan")
    user.sees("#result", re.compile("Skipped: Go to theatre.*Due at 09:00, but"))
    user.sees(".stops li", re.compile("Charge at east bay.*Charges"))
    user.sees("#chart", re.compile("battery.*blood sam"))
    assert user.page.evaluate(TOO_SMALL_OR_WIDE) == []
    assert user.page.evaluate("document.documentElement.scrollWidth") == 360

    (left, y), (right, _) = user.pixel(20, 12), user.pixel(40, 12)
    fingers = user.context.new_cdp_session(user.page)
    for kind, spread in (("touchStart", 0), ("touchMove", 20), ("touchMove", (right - left) / 2)):
        points = [{"x": left - spread, "y": y}, {"x": right + spread, "y": y}]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    twice = pytest.approx(2 * (right - left), rel=0.05)
    eventually(lambda: user.pixel(40, 12)[0] - user.pixel(20, 12)[0] == twice)


def test_by_keyboard_alone_with_completion_and_a_marked_error(web, folder, operator):
    user = operator(web.url)
    keys = user.page.keyboard

    def tab_to(selector):
        assert any(keys.press("Tab") or user[f"{selector}:focus"].count() for _ in range(60))

    user.sees("#connection", "Connected")
    tab_to("#command")
    for typed in ("br", "tea f", "cof"):
        keys.type(typed)
        keys.press("Tab")
    keys.type("TO labb AND")
    user.sees("#command-error", "did you mean 'lab'")
    assert user["#command-mirror mark"].text_content() == "labb"
    for key in (*["Backspace"] * 7, "ArrowDown", "ArrowDown", "Enter", "Enter"):
        keys.press(key)
    user.sees("#task-list", "Bring tea from coffee machine to lab")
    tab_to("#start-plan")
    keys.press("Enter")
    user.sees("#result", "Pick up tea")

    keys.press("ArrowRight")
    tab_to("#map")
    for key in ("+", "ArrowLeft", "Enter"):
        keys.press(key)
    keys.type("hall")
    tab_to("#save")
    keys.press("Enter")
    user.sees("#save-state", "All is saved")
    assert load_site(folder / "site.yaml").place("hall").pose[:2] == pytest.approx(
        (9.3, 6), abs=0.2
    )


def test_a_plan_shows_progress_and_can_be_cancelled(web, operator):
    user = operator(web.url)
    user.type_task(" AND ".join(f"MOVE TO ({2 + n * 7 % 40 * 0.4:.1f}, 6)" for n in range(40)))
    user.sees("#task-count", "40")
    user["#effort"].select_option("60")
    user.press("Plan")
    user.sees("#progress-text", "best so far")
    user.press("Cancel")
    user.sees("#result", "cancelled")
    eventually(lambda: web.context.plans.under_way == 0)


def test_edits_survive_a_file_that_changes_meanwhile(web, folder, operator):
    user, file = operator(web.url), folder / "site.yaml"
    user.open("Places")
    file.write_text(file.read_text().replace("printer", "copier"))
    user.press("copier")
    user["#place-name"].fill(MARKUP)
    file.write_text(file.read_text() + "speed: 0.5  # theirs\n")
    user.sees("#save-state", "1 unsaved edit; the file has changed")
    user.press("Save")
    user.confirm("Load it, and keep my edits")
    user.sees("#save-state", re.compile("^1 unsaved edit$"))
    user.press("Save")
    user.sees("#save-state", "All is saved")
    assert (load_site(file).place(MARKUP).x, "# theirs" in file.read_text()) == (4.9, True)

    user.type_task(f"BRING '{MARKUP}' FROM '{MARKUP}' TO lab")
    user.press("Plan")
    user.sees("#result", f"Pick up {MARKUP} at {MARKUP}")
    assert user["main img"].count() == 0


def test_a_token_is_asked_for_and_a_lost_connection_mends_itself(serve, operator):
    web = serve(token="a" * 16)
    user = operator(web.url)
    user.page.get_by_label("Token").fill("wrong")
    user.confirm("Sign in")
    user.sees("dialog", "That did not work")
    user.page.get_by_label("Token").fill("a" * 16)
    user.confirm("Sign in")
    user.sees("#connection", "Connected")
    web.stop()
    user.sees("#banner", "connection to the console is lost")
    serve(token="a" * 16, port=web.port)
    user["#banner"].wait_for(state="hidden")


def test_news_that_comes_late_is_not_taken_for_live(web, operator, monkeypatch):
    user, board = operator(web.url), web.context.board
    user.sees("#connection", "Connected")
    sent = re.search(r'"sent":[\d.]+', board.news({}))[0]
    monkeypatch.setattr(board, "news", lambda known: f'{{{sent},"silence":null}}')
    user.sees("#banner", "this page is behind")
