import io
import random

import pytest
import quasicryth

DATA = random.Random(1).randbytes(400_000)


def repaired(archive):
    output = io.BytesIO()
    return quasicryth.repair(io.BytesIO(archive), output), output.getvalue()


def test_every_way_of_writing_gives_the_same_parity(tmp_path):
    archive = quasicryth.compress(DATA, protect=3)
    compressor, added = quasicryth.QcCompressor(protect=3), io.BytesIO()
    with quasicryth.open(tmp_path / "a.qc", "wb", protect=3) as file:
        file.write(DATA)
    quasicryth.add_parity(io.BytesIO(quasicryth.compress(DATA)), added)
    assert compressor.compress(DATA) + compressor.flush() == archive
    assert (tmp_path / "a.qc").read_bytes() == added.getvalue() == archive
    decompressor = quasicryth.QcDecompressor()
    assert decompressor.decompress(archive + b"more") == DATA
    assert decompressor.unused_data == b"more"


def test_a_lost_sector_is_repaired_or_recovered():
    archive = quasicryth.compress(DATA, protect=3)
    damaged, contents = bytes(4096) + archive[4096:], io.BytesIO()
    report, output = repaired(damaged)
    assert output == archive
    assert report.is_whole
    assert 4095 in report.rebuilt[0]
    assert quasicryth.recover(io.BytesIO(damaged), contents).losses == []
    assert contents.getvalue() == DATA


def test_damage_beyond_the_parity_is_reported():
    damaged = bytes(50_000) + quasicryth.compress(DATA, protect=3)[50_000:]
    assert repaired(damaged) == ((False, False, True, [], 0), damaged)


@pytest.mark.parametrize("percent", [0, -1, 101, 1000])
def test_a_percentage_out_of_range_is_refused(percent):
    with pytest.raises(ValueError, match=r"protect|parity"):
        quasicryth.add_parity(io.BytesIO(quasicryth.compress(b"")), io.BytesIO(), percent)
