import csv
import io
import random

import pandas as pd
import pytest
import quasicryth

WORDS = ["", "plain", "a,b", 'say "hi"', "two\nlines", "cr\r\nlf", " padded ", "é;|"]


def table(delimiter, ending, is_ragged):
    dice, text = random.Random(1), io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=ending)
    writer.writerow(["id", "note", "x, y", "count"])
    for number in range(20_000):
        row = [number, dice.choice(WORDS), dice.random(), dice.randrange(9), "extra"]
        writer.writerow(row[: dice.choice([0, 2, 5]) if is_ragged and number % 997 == 99 else 4])
    return text.getvalue()


@pytest.mark.parametrize(("level", "block_size"), [(0, 4096), (1, None), (3, 150_001), (6, 200_000)])
@pytest.mark.parametrize(("delimiter", "is_ragged"), [(",", False), (",", True), ("\t", True), (";", False)])
def test_they_agree_with_the_csv_module(level, block_size, delimiter, is_ragged):
    text = table(delimiter, "\r\n", is_ragged)
    archive = io.BytesIO(quasicryth.compress(text.encode(), level, block_size=block_size))
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    expected = [row and [[*row, "", ""][field] for field in (3, 1, 2)] for row in rows]
    with quasicryth.open(archive, "rt", encoding="utf-8", newline="", columns=["count", 2, "x, y"]) as file:
        assert list(csv.reader(file, delimiter=delimiter)) == expected


def test_pandas_reads_them(tmp_path):
    text, path = table(",", "\n", False).replace("\r", ""), tmp_path / "table.csv.qc"
    path.write_bytes(quasicryth.compress(text.encode(), 1))
    with quasicryth.open(path, columns=["count", "id"]) as file:
        assert not file.seekable()
        assert pd.read_csv(file).equals(pd.read_csv(io.StringIO(text))[["count", "id"]])


def test_a_delimiter_can_be_given():
    archive = io.BytesIO(quasicryth.compress(b"a:b\n1:2\n"))
    assert quasicryth.open(archive, columns=[b"b"], delimiter=":").read() == b"b\n2\n"


def test_mistakes_are_named(tmp_path):
    archive = io.BytesIO(quasicryth.compress(b"a,b\n1,2\n"))
    with pytest.raises(ValueError, match='the columns are "a", "b"'):
        quasicryth.open(archive, columns=["c"]).read()
    with pytest.raises(TypeError, match="not one string"):
        quasicryth.open(archive, columns="a")
    for keywords in [{"columns": []}, {"delimiter": ","}, {"columns": ["a"], "delimiter": "ab"}]:
        with pytest.raises(ValueError, match=r"columns|delimiter"):
            quasicryth.open(archive, **keywords)
    with pytest.raises(ValueError, match="only for reading"):
        quasicryth.open(tmp_path / "new.qc", "w", columns=["a"])
    assert not list(tmp_path.iterdir())
