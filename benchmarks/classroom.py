"""A class moves a slider for two minutes: 100 on one link, then 30 with their own samples.

So many browsers would take the cores from the server, so each visitor is a websocket that speaks
Bokeh's protocol. Every answer is checked against the library.

The argument "cost" instead takes the server's processor time for one page and for one move.
"""

import asyncio
import json
import re
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator
from functools import cache
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from dashboards.session.estimators import FOR_EXAMPLES
from dashboards.ui.text import number
from dashboards.views.knobs import knob_stops
from rodeo_core import CDRodeo, examples
from scripts.browser import serving

SECONDS, THINKING, ARRIVING = 120, (2.0, 6.0), 10
STOPS = knob_stops("a", FOR_EXAMPLES)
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
        self.estimate = ""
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
        for scene in filter(None, (model["attributes"].get("scene") for model in self.models)):
            self._see(scene)

    async def arrive(self, url: str, after: float) -> float:
        """The seconds from opening the link to holding the first plot's data."""
        await asyncio.sleep(after)
        start = time.monotonic()
        await self.open(url)
        while not self.estimate:
            self.changed.clear()
            await asyncio.wait_for(self.changed.wait(), 300)
        return time.monotonic() - start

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
            if event.get("attr") == "scene":
                self._see(event["new"])

    def _see(self, scene: str) -> None:
        self.estimate = re.findall(r'"text":"([^"]*)","rows":"', scene)[-1]
        self.changed.set()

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


async def student(visitor: Visitor, place: int, seed: int, until: float) -> list[Answer]:
    rng, answers, a = np.random.default_rng(place), [], None
    while time.monotonic() < until:
        await asyncio.sleep(rng.uniform(*THINKING) - 1.5)
        # Sometimes a quick run of positions, of which only the last may end up on screen.
        others = [stop for stop in STOPS if stop != a]
        for a in rng.choice(others, rng.choice([1, 1, 3]), replace=False).tolist():
            await asyncio.sleep(0.08)
            visitor.set(visitor.find("a"), "value", a)
        assert a is not None
        start = time.monotonic()
        await visitor.answered(a)
        waited = time.monotonic() - start
        await asyncio.sleep(1.5)  # time for a late, older answer to do its harm
        answers.append((seed, a, visitor.estimate, waited))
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


@cache
def expected(seed: int, a: float) -> str:
    return number(fitted(seed).retuned(a=a).pdf([0, 0, 0], 0)[0], 3)


@cache
def fitted(seed: int) -> CDRodeo:
    model = examples.get("b", 3)
    X, Y = model.sample(100_000, seed)
    return CDRodeo(standardize=False).fit(X, Y, model.marginal_pdf(X))


async def lesson(url: str, server: psutil.Process, seeds: list[int], with_experiment: bool) -> None:
    AsyncHTTPClient.configure(None, max_clients=len(seeds))
    await Visitor().arrive(url, 0)  # as the lecturer does before the class
    visitors, delays = [Visitor() for _ in seeds], np.linspace(0, ARRIVING, len(seeds))
    links = [f"{url}?v=1&seed={seed}" for seed in seeds]
    start = time.monotonic()
    arrivals = await asyncio.gather(*map(Visitor.arrive, visitors, links, delays))
    print(
        f"{len(seeds)} visitors, {len(set(seeds))} sample(s): the longest wait for a first plot is "
        f"{max(arrivals):.0f} s, and all have it after {time.monotonic() - start:.0f} s"
    )
    others = [Visitor()] if with_experiment else []
    for visitor in others:
        await visitor.open(f"{url}?tab=experiments&experiment=irrelevant&size=paper")
    until = time.monotonic() + SECONDS
    lecture = asyncio.gather(*(lecturer(visitor, until) for visitor in others))
    server.cpu_percent()
    results = await asyncio.gather(
        *(student(visitor, i, seeds[i], until) for i, visitor in enumerate(visitors))
    )
    working = server.cpu_percent()
    await lecture
    busy = server.memory_info().rss
    for visitor in [*visitors, *others]:
        visitor.socket.close()
    await asyncio.sleep(3)
    server.cpu_percent()
    await asyncio.sleep(2)
    load = server.cpu_percent()
    wrong = sum(shown != expected(seed, a) for own in results for seed, a, shown, _ in own)
    waits = [answer[3] for answers in results for answer in answers]
    print(
        f"{'With' if with_experiment else 'Without'} the experiment: {len(waits)} answers, "
        f"{wrong} wrong or stale; "
        f"wait median {np.median(waits):.2f} s, 95th percentile {np.quantile(waits, 0.95):.2f} s; "
        f"{busy / 1e6:.0f} MB; processor {working:.0f}%, and {load:.0f}% after the tabs closed",
        flush=True,
    )


async def cost(url: str, server: psutil.Process, pages: int = 20) -> None:
    """A first visitor has the results computed. The others then cost what every visitor adds."""

    async def spent() -> float:
        """Milliseconds so far, once all that follows an answer is done."""
        before = -np.inf
        while (now := 1000 * sum(server.cpu_times()[:2])) > before + 15:
            before = now
            await asyncio.sleep(1)
        return float(now)

    async def slide(visitor: Visitor, rest: Callable[[], Awaitable[Any]]) -> None:
        for a in stops:
            visitor.set(visitor.find("a"), "value", a)
            await visitor.answered(a)
            await rest()

    stops, link = STOPS[::10], f"{url}?v=1&seed=0"
    first, *visitors = (Visitor() for _ in range(1 + pages))
    await first.arrive(link, 0)
    cold = await spent()
    await slide(first, spent)
    start = await spent()
    for visitor in visitors:
        await visitor.arrive(link, 0)
    opened = await spent()
    await asyncio.gather(*(slide(visitor, lambda: asyncio.sleep(1)) for visitor in visitors))
    moved = await spent()
    print(
        f"Processor time of the server: {(opened - start) / pages:.0f} ms a page "
        f"({len(first.models)} models), {(moved - opened) / (pages * len(stops)):.1f} ms a move, "
        f"and {(start - cold) / len(stops):.0f} ms for the first visitor to reach a position"
    )


if __name__ == "__main__":
    classes = {
        "one link": ([0] * 100, False),
        "own samples": (list(range(30)), False),
        "experiment": (list(range(30)), True),
    }
    for name in sys.argv[1:] or classes:
        with tempfile.TemporaryFile("w+") as log:
            with serving(log=log) as (url, pid):
                server = psutil.Process(pid)
                asyncio.run(
                    cost(url, server) if name == "cost" else lesson(url, server, *classes[name])
                )
            log.seek(0)
            text = log.read()
            print(text if "Traceback" in text else "No traceback in the server's log")
