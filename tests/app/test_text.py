import pytest

from dashboards.ui.text import shorten

FAMILY = "👩\u200d👩\u200d👧"
WALES = "🏴\U000e0067\U000e0062\U000e0077\U000e006c\U000e0073\U000e007f"


@pytest.mark.parametrize("one", ["a", "😀", FAMILY, "🇫🇷", WALES, "👍🏽", "e\u0301", "❤\ufe0f"])
def test_shortening_keeps_each_character_whole(one):
    assert shorten(one * 9, 9) == one * 9
    for count in (10, 1001):
        assert shorten(one * count, 9) == f"{one * 5}…{one * 3}"
