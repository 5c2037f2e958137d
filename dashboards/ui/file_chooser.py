"""A button that takes in a file without holding up the server, and has the browser keep it."""

from base64 import b64decode
from collections.abc import Callable
from io import BytesIO
from typing import Any

import param

from dashboards.ui.component import Component
from dashboards.ui.resources import scripts, styles

KEPT_BYTES = 50_000_000  # a larger file would make every reload slow


class FileChooser(Component):
    """Calls `receive(name, content)`. Material's own joins the pieces in quadratic time."""

    label = param.String("Choose a file")
    error = param.String(doc="Why the last file did not arrive, in words for the visitor.")
    memo = param.Dict(
        {}, doc="The open file's `ticket` and `name`, and `settings` to keep with it."
    )
    wanted = param.String(doc="The name of the file that the page's link needs.")
    kept_bytes = param.Integer(KEPT_BYTES, doc="0: it neither keeps a file nor offers one kept.")

    _esm = scripts("file-store", "file-chooser")
    _stylesheets = styles("controls")

    def __init__(
        self,
        receive: Callable[[str, bytes], None],
        max_bytes: int,
        recall: Callable[[str, bool], None] = lambda settings, file_follows: None,
        forget: Callable[[], None] = lambda: None,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self._receive, self._max_bytes = receive, max_bytes
        self._recall, self._forget = recall, forget
        self.ticket = ""  # what the browser calls the last file that it sent
        self._file_name, self._size = "", 0
        self._content: BytesIO | None = None

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if "settings" in message:
            self._recall(message["settings"], message["file_follows"])
        elif "forget" in message:
            self._content, self.error = None, ""
            self._forget()
        else:
            self._take(message)

    def _take(self, message: dict[str, Any]) -> None:
        if "name" in message:
            self.ticket = message.get("ticket", "")
            self._begin(message["name"], message["size"])
        elif self._content is not None:
            self._add(self._content, b64decode(message.get("data", "")))
        self._send_msg({"transfer": message["transfer"], "more": self._content is not None})

    def _begin(self, name: str, size: int) -> None:
        self._file_name, self._size = name, size
        if size > self._max_bytes:
            self._refuse(
                f"{name} is larger than the limit of {self._max_bytes // 10**6:,} MB. "
                "Save fewer rows or columns."
            )
        else:
            self._content, self.error = BytesIO(), ""

    def _add(self, content: BytesIO, piece: bytes) -> None:
        content.write(piece)
        if content.tell() == self._size:
            self._content = None
            self._receive(self._file_name, content.getvalue())
        elif not piece or content.tell() > self._size:
            self._refuse(
                f"The browser could not read {self._file_name}. It may have been moved or changed; "
                "choose it again."
            )

    def _refuse(self, reason: str) -> None:
        self._content, self.error = None, reason
