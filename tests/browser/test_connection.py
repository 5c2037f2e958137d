"""Servers that stop, stall or fall silent, and tabs that close."""

import os
import signal
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from tables import FORMULA, hostile_table, save_european

from scripts.browser import charted, drawn, open_tab, serving, settle, type_into, upload

LOST, WAITING = "The connection to the server is lost", "Waiting for the server"
SERVERS = {"panel serve": (), "cdrodeo": ("-m", "dashboards.cli", "--no-browser")}

# Lets a test run the page's heartbeat by hand, each beat after the request of the one before.
BEATS_BY_HAND = """
    const [every, request] = [setInterval, fetch]
    let pending
    window.fetch = (...given) => pending = request(...given)
    window.setInterval = (action, ms) => action.name === "beat"
        ? window.beats = async (count, patient) => {
            while (count--) {
                action()
                if (patient) await pending?.catch(() => {})
                await new Promise((resolve) => setTimeout(resolve))
            }
        }
        : every(action, ms)
"""
# As after a laptop's sleep: the socket stays open, and what is sent into it does not arrive.
GO_SILENT = """() => {
    const send = WebSocket.prototype.send, held = []
    WebSocket.prototype.send = function (data) { held.push([this, data]) }
    window.speakAgain = () => {
        WebSocket.prototype.send = send
        for (const [socket, data] of held) socket.send(data)
    }
}"""
# As on a slow line: the page has arrived, but does not open its socket yet.
SLOW_START = """addEventListener("DOMContentLoaded", (event) => {
    event.stopImmediatePropagation()
    window.openSocket = () => document.dispatchEvent(new Event("DOMContentLoaded"))
}, {capture: true, once: true})"""


def by_hand(page):
    page.add_init_script(BEATS_BY_HAND)


@contextmanager
def stalled(pid):
    if not hasattr(signal, "SIGSTOP"):
        pytest.skip("a process cannot be paused here")
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize("name", ["cdrodeo", "panel serve"])
def test_pages_outlast_a_restart_and_ask_no_other_host(visit, name):
    command = SERVERS[name]
    with serving(*command) as (url, _):
        page = visit("?d1=2", address=url, will_break=True)
        settle(page)
        type_into(page, "a value", "0.5")
        settle(page)
        address, estimate = page.url, charted(page, "slice:y", "estimate")
        slow = visit(
            "?d1=2&a=0.5",
            address=url,
            will_break=True,
            before=lambda p: p.add_init_script(SLOW_START),
        )
        slow.wait_for_load_state()
    expect(page.get_by_text(LOST)).to_be_visible()
    expect(page.get_by_text("asked for it again")).to_be_hidden()

    with serving(*command, port=urlsplit(url).port):
        expect(page.get_by_text(LOST)).to_be_hidden()
        # Its session is forgotten, as it is after a quarter of a minute without a restart.
        slow.evaluate("openSocket()")
        for each in (page, slow):
            settle(each)
            assert "a=0.5" in address and each.url == address
            assert charted(each, "slice:y", "estimate") == estimate
            each.close()


def test_a_silent_socket_is_noticed_and_replaced(visit):
    page = visit("?d1=2&a=0.5")
    settle(page)
    with page.expect_event("load"):
        page.evaluate(GO_SILENT)
        expect(page.get_by_text(WAITING)).to_be_visible()
    settle(page)
    type_into(page, "w: x1", "0.25")
    settle(page)
    assert "a=0.5" in page.url and "w.x1=0.25" in page.url


def test_a_busy_server_is_not_taken_for_a_lost_one(visit, server):
    page = visit("?d1=2", before=by_hand)
    settle(page)
    page.evaluate("window.samePage = true")
    with stalled(server.pid):
        page.evaluate("beats(60)")
        page.evaluate("beats(1, true)")  # by now a request has run out of time, too
        expect(page.get_by_text(WAITING)).to_be_visible()
        expect(page.get_by_text(LOST)).to_be_hidden()
    expect(page.get_by_text(WAITING)).to_be_hidden()
    settle(page)
    assert page.evaluate("window.samePage")


def test_an_upload_outlives_a_hiccup_and_comes_back_after_a_loss(visit, tmp_path):
    page = visit("?data=upload", before=by_hand)
    upload(page, save_european(hostile_table(), tmp_path / "table.csv"))
    page.evaluate(GO_SILENT)
    page.evaluate("beats(25, true)")
    page.evaluate("speakAgain()")
    settle(page)
    expect(page.get_by_text(WAITING)).to_be_hidden()
    expect(page.locator(".headline:visible")).to_contain_text(FORMULA)

    with page.expect_event("load"):
        page.evaluate(GO_SILENT)
        page.evaluate("void beats(60, true)")
    expect(page.locator(".headline:visible")).to_contain_text(FORMULA)


def test_settling_waits_for_the_answer_to_the_last_action(visit):
    page = visit("?data=sample&sample=penguins")
    settle(page)
    open_tab(page, "Distribution")
    assert drawn(page, "law")["pdf"] and not page.locator('[data-look="stale"]:visible').count()


def test_a_tab_that_closes_while_it_is_answered_logs_no_traceback(visit, server):
    page = visit("?d1=2")
    settle(page)
    with stalled(server.pid):
        page.get_by_role("tab", name="Data").click()
        page.get_by_role("tab", name="Learn").click()
        page.context.close()
    settle(visit("?d1=2"))
    assert "Traceback" not in server.log.read_text()
