"""Drives an exported trace in headless Chromium, through ChromeDriver on the loopback address."""

import json
import os
import pathlib
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from typing import Any

LEFT, RIGHT, HOME = "\ue012", "\ue014", "\ue011"

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    PORT = probe.getsockname()[1]
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def call(path: str, body: object = None, method: str = "POST") -> Any:
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(f"http://127.0.0.1:{PORT}{path}", data, method=method)
    return json.load(OPENER.open(request, timeout=120))["value"]


def start() -> str:
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--window-size=1280,720"]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    options = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": flags}}
    for _ in range(100):
        try:
            call("/status", method="GET")
            break
        except OSError:
            time.sleep(0.1)
    return "/session/" + call("/session", {"capabilities": {"alwaysMatch": options}})["sessionId"]


def drive(session: str) -> None:
    def script(expression: str) -> Any:
        return call(f"{session}/execute/sync", {"script": f"return {expression}", "args": []})

    def shown(selector: str = "") -> Any:
        return script(f"document.querySelector('section:not([hidden]) {selector}').innerText")

    def click(selector: str) -> None:
        (element,) = call(f"{session}/element", {"using": "css selector", "value": selector}).values()
        call(f"{session}/element/{element}/click", {})

    def press(key: str) -> None:
        keys = [{"type": "keyDown", "value": key}, {"type": "keyUp", "value": key}]
        call(f"{session}/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": keys}]})

    def at(step: int) -> None:
        position = script("document.getElementById('position').textContent")
        assert position == f"{step} / 6" and shown("h2").startswith(f"step {step},"), position

    call(f"{session}/url", {"url": pathlib.Path(sys.argv[1]).resolve().as_uri()})
    at(0)
    assert script("getComputedStyle(document.querySelector('main')).display") == "grid"
    assert "a_b % 2" in shown("pre") and "número < 2" in shown("pre"), shown()
    click("#next")
    at(1)
    assert shown(".redex") == "7 % 2" and "E-LET2" in shown(".why"), shown()
    press(RIGHT)
    at(2)
    press(LEFT)
    at(1)
    click("#last")
    at(6)
    assert shown(".store tbody").split() == ["@0", "ref", "int", "1"] and "NEW1" in shown(".why"), shown()
    click("#back")
    at(5)
    press(HOME)
    at(0)
    click("#slider")
    at(3)
    background = "getComputedStyle(document.body).backgroundColor"
    before = script(background)
    click("#theme")
    assert script(background) != before
    assert script("performance.getEntriesByType('resource').length") == 0

    call(f"{session}/url", {"url": pathlib.Path(sys.argv[2]).resolve().as_uri()})
    marked_source = "[...document.querySelectorAll('#source li mark')].map(mark => mark.innerText)"
    assert script("document.getElementById('position').textContent") == "40 / 60"
    assert script(marked_source) == ["a[!j + 1]"]
    press(RIGHT)
    assert script(marked_source) == ["a[!j] := a[!j + 1]"]
    assert script("document.querySelectorAll('#source li')[9].getAttribute('aria-current')") == "true"
    assert shown(".store tbody tr:last-child").split() == ["j", "@2", "ref", "int", "0"]
    assert "…" in shown(".term")
    click("section:not([hidden]) .term .fold")
    assert "…" not in shown(".term")


driver = subprocess.Popen(["chromedriver", f"--port={PORT}"], stdout=subprocess.DEVNULL)
try:
    opened = start()
    try:
        drive(opened)
    finally:
        call(opened, method="DELETE")
finally:
    driver.terminate()
