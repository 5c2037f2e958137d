"""Thirty visitors move a slider for two minutes while another runs a long experiment.

Thirty browsers would take the cores from the server, so each visitor is a websocket that speaks
Bokeh's protocol. Each has its own seed, so an answer meant for another would be wrong.
"""

import asyncio
import json
import re
import tempfile
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from dashboards.ui.text import number
from rodeo_core import CDRodeo, examples
from scripts.browser import serving

VISITORS, SECONDS, THINKING = 30, 120, (3.0, 9.0)
Answer = tuple[int, float, str, float]  # seed, a, the estimate shown, seconds waited


def models_in(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and "attributes" in node:
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from models_in(child)


class Visitor:
    def __init__(self) -> None:
        self.headline = ""
        self.look = self.link = self.status = ""
        self.greeted, self.changed = asyncio.Event(), asyncio.Event()
        self.document: asyncio.Future[Any] = asyncio.Future()

    async def open(self, url: str) -> None:
        page = await AsyncHTTPClient().fetch(url, connect_timeout=300, request_timeout=300)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        address = url.split("?")[0].replace("http", "ws") + "/ws"
        self.socket = await websocket_connect(
            HTTPRequest(address, connect_timeout=300, request_timeout=300),
            on_message_callback=self._heard,
            subprotocols=["bokeh", token],
        )
        await asyncio.wait_for(self.greeted.wait(), 300)
        self._send("PULL-DOC-REQ", {})
        self.models = list(models_in(await asyncio.wait_for(self.document, 300)))
        self._event({"type": "event", "name": "document_ready", "values": {"type": "map"}})

    def _heard(self, frame: str | bytes | None) -> None:
        content = json.loads(frame) if isinstance(frame, str) else {}
        if content.get("msgtype") == "ACK":  # the server drops a client that speaks before this
            self.greeted.set()
        if "doc" in content:
            self.document.set_result(content["doc"])
        for event in content.get("events", []):
            if event.get("attr") == "query":
                self.link, self.look = event["new"], ""
            if event.get("attr") == "look":
                self.look = event["new"]
                self.changed.set()
            if event.get("attr") == "status":
                self.status = event["new"]
            for text in re.findall(r"estimated at <b>(.*?)</b>", json.dumps(event)):
                self.headline = text

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(part))

    def _event(self, event: dict[str, Any]) -> None:
        self._send(
            "PATCH-DOC",
            {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]},
        )

    def find(self, label: str) -> dict[str, str]:
        return next({"id": m["id"]} for m in self.models if m["attributes"].get("label") == label)

    def set(self, model: dict[str, str], attribute: str, value: Any) -> None:
        change = {"kind": "ModelChanged", "model": model, "attr": attribute, "new": value}
        self._send("PATCH-DOC", {"events": [change]})

    def click(self, label: str) -> None:
        data = self.find(label)["id"]
        button = next(m for m in self.models if m["attributes"].get("data", {}).get("id") == data)
        entries = [
            ["model", {"id": button["id"]}],
            ["node", "click"],
            ["data", {"type": "map", "entries": [["type", "click"]]}],
        ]
        self._event(
            {"type": "event", "name": "dom_event", "values": {"type": "map", "entries": entries}}
        )

    async def answered(self, a: float) -> None:
        """Wait until the server has taken in `a` and then calls the screen up to date."""
        while self.look != "fresh" or dict(parse_qsl(self.link)).get("a") != f"{a:g}":
            self.changed.clear()
            await asyncio.wait_for(self.changed.wait(), 120)


async def student(visitor: Visitor, seed: int, until: float) -> list[Answer]:
    rng, answers = np.random.default_rng(seed), []
    while time.monotonic() < until:
        await asyncio.sleep(rng.uniform(*THINKING))
        # Sometimes a quick run of releases, of which only the last may end up on screen.
        for a in rng.uniform(-1, 4, rng.choice([1, 1, 3])).round(3).tolist():
            await asyncio.sleep(0.08)
            visitor.set(visitor.find("a"), "value", a)
        start = time.monotonic()
        await visitor.answered(a)
        waited = time.monotonic() - start
        await asyncio.sleep(1.5)  # time for a late, older answer to do its harm
        answers.append((seed, a, visitor.headline, waited))
    return answers


async def lecturer(visitor: Visitor, until: float) -> None:
    """Keeps an experiment running, so that the tab also closes in the middle of one."""
    runs, busy = 0, []
    while time.monotonic() < until:
        if visitor.status != "busy":
            visitor.click("Run")
            runs += 1
            while visitor.status != "busy" and time.monotonic() < until:
                await asyncio.sleep(0.1)
        await asyncio.sleep(0.5)
        busy.append(visitor.status == "busy")
    print(
        f"The experiment was started {runs} times, and was running at {np.mean(busy):.0%} of checks"
    )


def expected(seed: int) -> CDRodeo:
    model = examples.get("b", 3)
    X, Y = model.sample(100_000, seed)
    return CDRodeo(standardize=False).fit(X, Y, model.marginal_pdf(X))


async def lesson(url: str, server: psutil.Process, seconds: float, with_experiment: bool) -> None:
    start, visitors = time.monotonic(), [Visitor() for _ in range(VISITORS)]
    await asyncio.gather(*(v.open(f"{url}?seed={seed}") for seed, v in enumerate(visitors)))
    print(f"{VISITORS} arriving at once are all served after {time.monotonic() - start:.0f} s")
    others = [Visitor()] if with_experiment else []
    for visitor in others:
        await visitor.open(f"{url}?tab=experiments&experiment=irrelevant&size=paper")
    until = time.monotonic() + seconds
    lecture = asyncio.gather(*(lecturer(visitor, until) for visitor in others))
    results = await asyncio.gather(*(student(v, seed, until) for seed, v in enumerate(visitors)))
    await lecture
    busy = server.memory_info().rss
    for visitor in [*visitors, *others]:
        visitor.socket.close()
    await asyncio.sleep(3)
    server.cpu_percent()
    await asyncio.sleep(2)
    load = server.cpu_percent()
    wrong = 0
    for seed, answers in enumerate(results):
        estimator = expected(seed)
        wrong += sum(
            shown != number(estimator.retuned(a=a).pdf([0, 0, 0], 0)[0], 3)
            for _, a, shown, _ in answers
        )
    waits = [answer[3] for answers in results for answer in answers]
    print(
        f"{'With' if with_experiment else 'Without'} the experiment: {len(waits)} answers, "
        f"{wrong} wrong or stale; "
        f"wait median {np.median(waits):.2f} s, 95th percentile {np.quantile(waits, 0.95):.2f} s; "
        f"{busy / 1e6:.0f} MB; processor {load:.0f}% three seconds after the tabs closed"
    )
    await asyncio.sleep(40)  # Bokeh discards a closed session within 32 s
    print(f"After the sessions are discarded: {server.memory_info().rss / 1e6:.0f} MB", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryFile("w+") as log:
        with serving(log=log) as (url, pid):
            for experiment in (False, True):
                asyncio.run(lesson(url, psutil.Process(pid), SECONDS, experiment))
        log.seek(0)
        text = log.read()
        print(text if "Traceback" in text else "No traceback in the server's log")
