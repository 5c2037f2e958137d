"""Guessing the code page of text that is not Unicode."""

import re

_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_LATIN = "A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽž"
# A table has too little prose for statistics, so the common pages are first tried by their
# alphabets: (page, the strict core of that page, what nearly every word then looks like).
_ALPHABETS = [
    (
        "cp1252",
        "cp1252",
        rf"(?!.*[À-ÿ]{{3}})[«“‘¿¡°µ€£¥±§©\xa0]*(?:[{_LATIN}]+(?:[’´–—·\xa0][{_LATIN}]+)*)?"
        r"[»”’°²³ºª®™…–—€£‰×½¼¾\xa0]?",
    ),
    ("cp1251", "cp1251", r"[«№°\xa0]*(?:[А-ЯЁІЇЄ]?[а-яёіїєґ]*|[А-ЯЁІЇЄ]+)[»\xa0]?"),
    ("cp949", "euc_kr", r"[A-Za-z가-힣]+"),
    ("gb18030", "gb2312", r"[A-Za-z\u4e00-\u9fff\u3000-\u3011\uff01-\uff20℃]+"),
    ("cp1250", "cp1250", r"(?!.*[À-ž]{4})°?[A-Za-zÀ-ÖØ-öø-ž]+"),
]
_OTHERS = ["cp932", "cp950", "cp949", "gb18030", "cp1252", "cp1251", "cp1250", "cp1253"]
_OTHERS += ["cp1254", "cp1255", "cp1256", "cp1257", "cp874", "mac_roman", "cp850"]


def guess_code_page(sample: bytes) -> str:
    words = [word for word in dict.fromkeys(_WORD.findall(sample)) if not word.isascii()][:500]
    if _is_japanese(sample):
        return "cp932"
    for page, core, pattern in _ALPHABETS:
        fitting = sum(bool(re.fullmatch(pattern, word.decode(core, "replace"))) for word in words)
        if fitting >= 0.9 * len(words):
            return page

    from charset_normalizer import from_bytes

    lines = [line for line in sample.splitlines()[:5000] if not line.isascii()]
    best = from_bytes(b"\n".join(lines), cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"


def _is_japanese(sample: bytes) -> bool:
    text = sample.decode("cp932", "replace")
    return "\ufffd" not in text[:-1] and bool(re.search("[ぁ-ヶ]{2}", text))
