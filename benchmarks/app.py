"""The web app: what the field downloads, and how long lists fare on a slow phone.

Usage: python -m benchmarks.app
The baseline for the list is the same screen with a hundredth of the patients.
"""

import random
import shutil
import statistics
import sys
import threading
import time
from typing import Any

import requests
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import PASSWORD, Client, server
from benchmarks.make_scenario import make_patient

PHONE: dict[str, Any] = {"viewport": {"width": 360, "height": 740}, "is_mobile": True}
SECONDS, RATE, SLOWER = 8, 10, 4
SCROLL = """(seconds) => new Promise((done) => {
  const [list, gaps] = [document.querySelector("main"), []];
  const end = performance.now() + seconds * 1000;
  let last = performance.now();
  (function frame() {
    const now = performance.now();
    gaps.push(now - last);
    last = now;
    list.scrollTop = (list.scrollTop + 12) % (list.scrollHeight - list.clientHeight);
    now < end ? requestAnimationFrame(frame) : done(gaps.slice(2));
  })();
})"""


def first_load(browser: Browser, chief: Client) -> float:
    """Kilobytes of every file that a loading lead's device fetches or keeps, but for the wasm."""
    url = chief.call("POST codes", json={"role": "loading", "site": "H1"}).json()["url"]
    with browser.new_context(**PHONE) as context:
        wanted: set[str] = set()
        context.on("request", lambda request: wanted.add(request.url.partition("#")[0]))
        page = context.new_page()
        page.goto(url)
        page.get_by_label("Your name").fill("Benchmark")
        page.get_by_role("button", name="Join").click()
        page.get_by_text("Which loading area").wait_for()
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    files = {each for each in {*wanted, f"{chief.url}/sw.js"} if "/api/" not in each}
    counted = (each for each in files if not each.endswith(".wasm") and "socket.io" not in each)
    return (
        sum(int(requests.get(each, timeout=30).headers["Content-Length"]) for each in counted)
        / 1000
    )


def long_list(page: Page, chief: Client, tags: list[str]) -> str:
    page.goto(f"{chief.url}/#/sign-in")
    page.get_by_label("Username").fill("b")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.locator(".row-main").first.click()
    page.get_by_role("link", name="Patients").click()
    for _ in range(2):
        page.get_by_role("button", name="Show more").click()
    page.wait_for_timeout(5000)  # the rows are still being stored
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWER})

    def keep_moving() -> None:
        for number in range(SECONDS * RATE):
            to = ("holding", "unit")[number % 2]
            chief.send("patient.move", tag=tags[number // 2], site="H1", to=to)
            time.sleep(1 / RATE)

    mover = threading.Thread(target=keep_moving)
    mover.start()
    gaps = page.evaluate(SCROLL, SECONDS)
    mover.join()
    began = time.perf_counter()
    page.get_by_role("searchbox").fill(tags[-1])
    page.get_by_text(f"{tags[-1][:3]} {tags[-1][3:]}").wait_for()
    found = (time.perf_counter() - began) * 1000
    median, p95 = statistics.median(gaps), statistics.quantiles(gaps, n=20)[-1]
    return f"| {len(tags):,} | {median:.0f} / {p95:.0f} / {max(gaps):.0f} ms | {found:.0f} ms |"


def main() -> None:
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        print("| Patients | Between frames: median / p95 / most | A search |\n|---|---|---|")
        for count in (130, 13_000):
            dice = random.Random(1)
            patients = [make_patient(dice, 10_000 + n, "H1") for n in range(count)]
            for number, patient in enumerate(patients):
                patient["given_name"] += f" {number}"  # or many would look like duplicates
            scenario = {"facilities": [{"code": "H1", "name": "Invented"}], "patients": patients}
            with server() as chief, browser.new_context(**PHONE) as context:
                chief.incident = chief.call("POST /scenarios", json=scenario).json()["id"]
                if count == 130:
                    kilobytes = first_load(browser, chief)
                print(long_list(context.new_page(), chief, [each["tag"] for each in patients]))
    print(f"The field app's first load is {kilobytes:.0f} KB gzipped.")
    if kilobytes > 160:
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
