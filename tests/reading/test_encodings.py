import pytest

from rodeo_core.reading import read_table


def text_of(words):
    return "name,x\n" + "".join(f"{word},{i}\n" for i, word in enumerate(words))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode(encoding):
    words = ["Zürich", "東京"]
    table = read_table(text_of(words).encode(encoding))
    assert (table.frame["name"].tolist(), table.notes) == (words, [])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Zürich", "São Paulo", "20 °C", "Größe", "à côté", "5 €"]),
        ("cp1250", ["Łódź", "Gdańsk", "Białystok", "Elbląg"]),
        ("cp1251", ["Москва", "Казань"]),
        ("cp932", ["東京タワー", "おおさか"]),
        ("cp949", ["서울", "부산"]),
        ("gbk", ["北京", "上海", "深圳"]),
    ],
)
def test_code_pages_are_guessed_with_a_doubt(encoding, words):
    content = text_of(words).encode(encoding)
    table = read_table(content)
    assert table.frame["name"].tolist() == words
    assert "set the encoding" in table.doubts[0]
    assert read_table(content, encoding=encoding).notes == []


def test_one_stray_byte_does_not_garble_the_rest():
    content = text_of(["Zürich", "Málaga"]).encode() + b"Besan\xe7on,2\n"
    assert read_table(content).frame["name"].tolist() == ["Zürich", "Málaga", "Besançon"]
