"""Archives go both ways between the binding and `qc`."""

import io

import pytest
import quasicryth
from quasicryth import QcDecompressor, QcDict, compress, decompress, train_dict
from samples import LONG_ARCHIVE, LONG_TEXT, TEXT, record


@pytest.mark.parametrize("level", [1, 3, 6, 9])
@pytest.mark.parametrize("data", [b"", b"short", TEXT], ids=len)
def test_both_write_the_same_archive(qc, level, data):
    theirs, ours = qc(f"-{level}", data=data), compress(data, level)
    assert decompress(theirs) == qc("-d", data=ours) == data
    assert theirs == ours


def test_the_command_reads_an_appended_and_flushed_file(qc, path):
    path.write_bytes(LONG_ARCHIVE)
    with quasicryth.open(path, "at") as file:
        print("one", file=file, flush=True)
        print("two", file=file)
    assert qc("-dc", path) == LONG_TEXT + b"one\ntwo\n"


@pytest.mark.parametrize("flags", [("-1", "--block-size=4K"), ("--rsyncable",), ("--format=qm56",)])
def test_every_reader_takes_the_commands_archives(qc, flags):
    archive = qc(*flags, data=TEXT)
    assert decompress(archive) == QcDecompressor().decompress(archive) == TEXT
    with quasicryth.open(io.BytesIO(archive)) as file:
        file.seek(-9000, io.SEEK_END)
        assert file.read() == TEXT[-9000:]


def test_dictionaries_and_patches(qc, tmp_path):
    samples, data = [record(number) for number in range(200)], record(777)
    lines, theirs, ours = tmp_path / "lines", tmp_path / "theirs", tmp_path / "ours"
    lines.write_bytes(b"\n".join(samples))
    qc("-q", "--train", "--lines", lines, "--maxdict=4K", "-o", theirs)
    ours.write_bytes(train_dict(samples, 4096).dict_content)
    for flag, file in (("-D", theirs), ("-D", ours), ("--patch-from", lines)):
        dictionary = QcDict(file.read_bytes(), is_raw=flag != "-D")
        assert decompress(qc(flag, file, data=data), dictionary=dictionary) == data
        assert qc("-d", flag, file, data=compress(data, dictionary=dictionary)) == data
