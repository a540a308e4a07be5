"""Phones, tablets and a camera, for tests in a real browser."""

import os
import re
from pathlib import Path

import cv2
import numpy as np
import zxingcpp
from playwright.sync_api import expect

from tests.running import PASSWORD

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
TABLET = {"viewport": {"width": 1024, "height": 768}, "has_touch": True}
DESKTOP = {"viewport": {"width": 1360, "height": 860}}


def photo(*values, symbology="Code128"):
    """A camera frame of bands lying slightly askew, as JPEG."""
    frame = np.full((720, 1280), 150, np.uint8)
    for number, value in enumerate(values):
        symbol = zxingcpp.create_barcode(value, getattr(zxingcpp.BarcodeFormat, symbology))
        ink = np.pad(np.asarray(symbol.to_image(scale=4)), 24, constant_values=255)
        top, left = 70 + 330 * number, 640 - ink.shape[1] // 2
        frame[top : top + ink.shape[0], left : left + ink.shape[1]] = ink
    turn = cv2.getRotationMatrix2D((640, 360), 4, 1)
    frame = cv2.GaussianBlur(cv2.warpAffine(frame, turn, (1280, 720), borderValue=150), (0, 0), 0.8)
    return cv2.imencode(".jpg", cv2.cvtColor(frame, cv2.COLOR_GRAY2BGR))[1].tobytes()


class Devices:
    def __init__(self, browser, camera_file):
        self.browser, self.camera_file = browser, camera_file
        self.contexts, self.errors = [], []
        camera_file.write_bytes(photo())

    def open(self, url, size=PHONE, decodes=True, **more):
        """`decodes=False` takes away the device's own barcode reader, which leaves the server's."""
        workers = "allow" if decodes else "block"
        context = self.browser.new_context(**size, service_workers=workers, **more)
        context.set_default_timeout(20_000)
        if not decodes:
            context.route("**/decoder.worker*", lambda route: route.abort())
        self.contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.errors.append(error.message))
        page.goto(url)
        return page

    def join(self, chief, role, size=PHONE, decodes=True, origin=None, **place):
        url = chief.post("codes", {"role": role, **place})["url"]
        page = self.open(re.sub(r"^\w+://[^/:]+", origin, url) if origin else url, size, decodes)
        return give_name(page, f"Test {role}")

    def sign_in(self, server, size=DESKTOP):
        page = self.open(f"{server.url}/#/sign-in", size)
        page.get_by_label("Username").fill("chief")
        page.get_by_label("Password").fill(PASSWORD)
        tap(page, "Sign in")
        page.locator(".row-main").first.click()
        is_live(page)
        return page

    def show_camera(self, page, *values, symbology="Code128"):
        """Chromium reads the file when the camera opens, as it does again after an app switch."""
        # A camera that is still opening would be shared with the next, old picture and all.
        page.wait_for_function("""() => [...document.querySelectorAll("video")]
            .every((it) => !it.checkVisibility() || it.readyState >= 2)""")
        self.camera_file.with_suffix(".new").write_bytes(photo(*values, symbology=symbology))
        self.camera_file.with_suffix(".new").replace(self.camera_file)
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    def let_reports_land(self):
        """A screen shows a report before the server has it."""
        for page in (page for context in self.contexts for page in context.pages):
            expect(page.locator(".status-line.live.unsent")).to_have_count(0)

    def close(self):
        for context in self.contexts:
            context.close()
        assert self.errors == []


def give_name(page, name):
    page.get_by_label("Your name").fill(name)
    tap(page, "Join")
    is_live(page)
    return page


def front(page):
    """The topmost sheet, or the page when none is open."""
    return page.locator("body:not(:has(dialog[open])), dialog[open]").last


def tap(page, name):
    pattern = re.compile(r"^Close$" if name == "Close" else rf"^{re.escape(name)}(?!\w)")
    front(page).get_by_role("button", name=pattern).first.click()


def menu(page, item):
    tap(page, "Menu")
    tap(page, item)


def shows(page, text):
    expect(front(page).get_by_text(text).first).to_be_visible()


def is_live(page):
    expect(page.locator(".status-line.live")).to_be_visible(timeout=40_000)


def type_band(page, value):
    field = front(page).get_by_label("Tag or record number")
    field.fill(value)
    field.press("Enter")


def card(page):
    return front(page).locator(".scan-card")


def counted(page, status):
    return page.locator(f".count-parts .is-{status} dd")


def keep_picture(page, name):
    """With GURNEY_SCREENSHOTS set to a folder, the tests leave a picture of each screen there."""
    if folder := os.environ.get("GURNEY_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def hand_scan(page, digits):
    """Each key bears a scanner's time, as a real one's does, however busy the machine is."""
    browser, began = page.context.new_cdp_session(page), page.evaluate("Date.now()") / 1000
    for number, text in enumerate(f"{digits}\r"):
        key = {"key": "Enter" if text == "\r" else text, "windowsVirtualKeyCode": ord(text)}
        key["timestamp"] = began + number / 200
        browser.send("Input.dispatchKeyEvent", {"type": "keyDown", "text": text, **key})
        browser.send("Input.dispatchKeyEvent", {"type": "keyUp", **key})
