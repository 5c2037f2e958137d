"""Background work in which the newest request wins."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from queue import Empty, SimpleQueue
from threading import Event, Lock, Semaphore, Thread, Timer
from typing import Any, TypeVar
from weakref import WeakSet

import panel as pn
import param
from joblib import cpu_count
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop

from rodeo_core import Cancelled, monitor
from rodeo_core.progress import current_watch, watching

Result = TypeVar("Result")

_REPORT_EVERY = 0.25  # seconds
_LONG_WORK = 1.0  # seconds
_HALF_THE_CORES = max(1, cpu_count() // 2)
_PLACES, _LATER_PLACES = Semaphore(_HALF_THE_CORES), Semaphore(_HALF_THE_CORES)
_PAUSE = 0.2  # seconds before work that is wanted only once a slider rests
_PROMPT = 0.02  # seconds in which the server's thread answers, if it has no backlog
_LOOK_AGAIN = 0.05  # seconds
_INBOX: ContextVar["Inbox"] = ContextVar("inbox")
_LEAVE: ContextVar[Callable[[], None]] = ContextVar("leave")
_OPEN_TABS: WeakSet["Inbox"] = WeakSet()
_log = logging.getLogger(__name__)


@contextmanager
def _queued(places: Semaphore) -> Iterator[None]:
    """Start only a few requests at once, so that each ends soon and the server stays responsive.

    Long work gives up its place and runs on, or it would keep everyone else waiting.
    """
    holding = Lock()

    def leave() -> None:
        if holding.acquire(blocking=False):
            places.release()

    places.acquire()
    _LEAVE.set(leave)
    timer = Timer(_LONG_WORK, leave)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        leave()


def out_of_the_queue() -> None:
    """For work that only waits for another's: let the next request start."""
    _LEAVE.get(lambda: None)()


@contextmanager
def giving_way(turn: Lock) -> Iterator[None]:
    """For work that can wait. It takes its `turn`, and pauses while the server is busy."""
    watch, inbox = current_watch(), _INBOX.get(None)

    def report(fraction: float) -> None:
        while _walks_are_waiting() or (inbox is not None and inbox.is_behind()):
            time.sleep(_LOOK_AGAIN)
            watch.check()
        if watch.progress is not None:
            watch.progress(fraction)

    out_of_the_queue()
    while not turn.acquire(timeout=_LOOK_AGAIN):
        watch.check()
    try:
        with watching(replace(watch, progress=report)):
            current_watch().report(0)
            yield
    finally:
        turn.release()


def _walks_are_waiting() -> bool:
    """Whether a first answer would have to queue. In company, its later steps count too."""
    for places in (_PLACES,) if _alone() else (_PLACES, _LATER_PLACES):
        if not places.acquire(blocking=False):
            return True
        places.release()
    return False


def _alone() -> bool:
    return sum(not inbox.abandoned for inbox in list(_OPEN_TABS)) <= 1


def fair_cores() -> int:
    """The cores that long work should take: all of them, unless other tabs are open."""
    return int(cpu_count()) if _alone() else _HALF_THE_CORES


class Inbox:
    """Carries changes from worker threads to the thread that owns one visitor's page.

    Panel loses or reorders changes made between building a page and the browser drawing it, so
    they wait here during that time.
    """

    def __init__(self) -> None:
        self._changes: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._document = pn.state.curdoc
        self._drawn = False
        served = self._document is not None and self._document.session_context is not None
        self._loop: Any = IOLoop.current() if served else None
        if self._document is not None:
            pn.state.onload(self._open)

    @property
    def abandoned(self) -> bool:
        """Whether the tab has closed. Bokeh itself waits half a minute before saying so."""
        context = self._document.session_context if self._drawn else None
        return self._drawn and not (
            context and context.session and context.session.connection_count
        )

    def is_behind(self) -> bool:
        """From a worker: whether the server's thread, which all pages share, has a backlog."""
        if self._loop is None or self.abandoned:
            return False
        answered = Event()
        self._loop.add_callback(answered.set)
        return not answered.wait(_PROMPT)

    def post(self, change: Callable[[], None]) -> None:
        self._changes.put(change)
        if self._drawn:
            # Added from this thread while the page's own holds its events, a callback can be lost.
            self._loop.add_callback(self._schedule)

    def after(self, seconds: float, call: Callable[[], None]) -> None:
        """From the page's own thread. `call` comes at once if the page is not drawn yet."""
        if self._drawn:
            self._loop.call_later(seconds, call)
        else:
            call()

    def deliver_while(self, waiting: Callable[[], bool], seconds: float) -> None:
        """Block, making changes as they come. Only for a page that is not being served yet."""
        deadline = time.monotonic() + seconds
        with suppress(Empty):
            while waiting() and (left := deadline - time.monotonic()) > 0:
                self._changes.get(timeout=left)()

    def _open(self) -> None:
        self._loop, self._drawn = IOLoop.current(), True
        _OPEN_TABS.add(self)
        self._schedule()

    def _schedule(self) -> None:
        if not self._changes.empty() and not self.abandoned:
            self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        with set_curdoc(self._document), pn.io.hold():
            while not self._changes.empty():
                self._changes.get()()


class Runner(param.Parameterized):
    """One lane of one visitor's work. A request cancels the one before it.

    A `later` lane refines what is on screen. It pauses first, and queues apart from first answers.
    """

    status = param.Selector(objects=["idle", "busy", "cancelled"])
    label = param.String()
    progress = param.Number(0.0)
    error = param.String(doc="Why the last request failed, in words for the visitor.")

    def __init__(self, inbox: Inbox, later: bool = False) -> None:
        super().__init__()
        self._inbox, self.later = inbox, later
        self._cancel = Event()
        self._turn = Lock()
        self._last: tuple[Any, ...] = ()

    def submit(
        self,
        label: str,
        work: Callable[[], Result],
        show: Callable[[Result], None],
        at_hand: bool = False,
    ) -> None:
        """Run `work` in a thread, then `show` its result unless a newer request came.

        A result that is `at_hand` costs less than a thread, and waits in no queue.
        """
        self._cancel.set()
        self._cancel = Event()
        self._last = label, work, show
        self.param.update(status="busy", label=label, progress=0.0, error="")
        if at_hand and not self._turn.locked():
            self._post(self._cancel, lambda: self._finish(show, work()))
        else:
            Thread(target=self._run, args=(work, show, self._cancel), daemon=True).start()

    def preview(self, change: Callable[[], None]) -> None:
        """From within the running work: show something before it has finished."""
        self._post(current_watch().cancel or self._cancel, change)

    def cancel(self) -> None:
        """Stop at the visitor's wish; `resume` starts the request again."""
        if self.status == "busy":
            self._cancel.set()
            self.status = "cancelled"

    def resume(self) -> None:
        if self.status == "cancelled":
            self.submit(*self._last)

    def drop(self) -> None:
        """Stop, because the result is no longer wanted."""
        self.close()
        if self.status != "idle" or self.error:
            self.param.update(status="idle", error="")

    def close(self) -> None:
        self._cancel.set()
        self._last = ()

    def _run(
        self, work: Callable[[], Result], show: Callable[[Result], None], cancel: Event
    ) -> None:
        reported = time.monotonic()

        def report(fraction: float) -> None:
            nonlocal reported
            if time.monotonic() - reported > _REPORT_EVERY:
                reported = time.monotonic()
                if self._inbox.abandoned:
                    raise Cancelled
                self._post(cancel, lambda: self.param.update(progress=fraction))

        if self.later and cancel.wait(_PAUSE):
            return
        _INBOX.set(self._inbox)
        places = _LATER_PLACES if self.later else _PLACES
        try:
            with self._turn, _queued(places), monitor(report, cancel):
                if not cancel.is_set():
                    result = work()
                    self._post(cancel, lambda: self._finish(show, result))
        except Cancelled:
            pass
        except Exception as error:
            message = _explain(error)
            self._post(cancel, lambda: self.param.update(status="idle", error=message))

    def _finish(self, show: Callable[[Result], None], result: Result) -> None:
        self._last = ()
        self.status = "idle"
        show(result)

    def _post(self, cancel: Event, change: Callable[[], Any]) -> None:
        """Make `change` on the page's own thread, if the request is still the newest."""

        def apply() -> None:
            if cancel.is_set():
                return
            try:
                change()
            except Exception as error:
                self.param.update(status="idle", error=_explain(error))

        if not cancel.is_set():
            self._inbox.post(apply)


class Lanes(param.Parameterized):
    """All of one visitor's runners."""

    runners = param.List()

    def __init__(self) -> None:
        super().__init__()
        self.inbox = Inbox()
        if pn.state.curdoc is not None:
            pn.state.on_session_destroyed(lambda _: self.close())

    @property
    def working(self) -> bool:
        return any(runner.status == "busy" for runner in self.runners)

    def new(self, later: bool = False) -> Runner:
        self.runners = [*self.runners, Runner(self.inbox, later)]
        return self.runners[-1]

    def wait(self, seconds: float) -> None:
        """Take in results for up to `seconds`, until only later work is left."""
        self.inbox.deliver_while(
            lambda: any(r.status == "busy" and not r.later for r in self.runners), seconds
        )

    def close(self) -> None:
        for runner in self.runners:
            runner.close()


def _explain(error: Exception) -> str:
    if isinstance(error, ValueError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Use fewer rows or columns."
    _log.error("Background work failed", exc_info=error)
    return (
        f"This could not be computed ({type(error).__name__}; the server's log has the details). "
        "Your data and settings are unchanged."
    )
