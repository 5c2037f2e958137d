"""Telling the files that `cdrodeo site` wrote, and nobody has edited since, from all others.

Each ends with a seal: a comment that holds the digest of the text before it.
"""

import hashlib
import re
from pathlib import Path

# Release 0.2.0 wrote no seals. These are its files' digests, less the lessons' numbers, which
# differ between processors.
_UNSEALED = {
    "c548dd97cb3e", "01bc8fe42158", "3598ada33891", "4b2c1123c584", "6385bfb4344e", "a0e4dd798c50",
    "f34dd3c68340", "82e06ddd3703", "80dd685df983", "823457b0a87b", "df47527f59ce", "913924a93e20",
    "5c99583f4256", "5068d00049ce", "ac7895af7cca", "b97a5e8eedae", "3d02eeb5333c",
}  # fmt: skip
_NUMBERS = re.compile(r"(?<=<script>showLesson\()\{.*\}(?=\)</script>)")


def sealed(name: str, text: str) -> str:
    seal = f"cdrodeo site {_digest(text)}"
    return f"{text}\n<!-- {seal} -->\n" if name.endswith(".html") else f"{text}\n// {seal}\n"


def is_untouched(file: Path) -> bool:
    if not file.is_file():
        return False
    text = file.read_text(encoding="utf-8", errors="replace")
    if text == sealed(file.name, text.rsplit("\n", 2)[0]):
        return True
    if file.name.startswith("bokeh"):  # 0.2.0 copied these from whichever Bokeh was installed
        return _is_of_release_0_2(file.with_name("lessons.js"))
    return _is_of_release_0_2(file)


def _is_of_release_0_2(file: Path) -> bool:
    if not file.is_file():
        return False
    text = file.read_text(encoding="utf-8", errors="replace")
    return _digest(_NUMBERS.sub("", text)) in _UNSEALED


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
