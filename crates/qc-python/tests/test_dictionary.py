import io
import pickle

import pytest
import quasicryth
from quasicryth import QcCompressor, QcDecompressor, QcDict, QcError, compress, decompress, train_dict
from samples import TEXT, flipped, record

RECORD = record(777)


@pytest.fixture(scope="module")
def trained():
    return train_dict(map(record, range(200)), 4096)


def test_a_dictionary_shrinks_a_record(trained):
    archive = compress(RECORD, dictionary=trained)
    assert len(trained.dict_content) <= 4096
    assert len(archive) < len(compress(RECORD)) / 2
    assert decompress(archive, dictionary=QcDict(bytearray(trained.dict_content))) == RECORD


def test_streams_take_a_dictionary(trained):
    archive, compressor, file = (
        compress(RECORD, dictionary=trained),
        QcCompressor(dictionary=trained),
        io.BytesIO(),
    )
    with quasicryth.open(file, "w", dictionary=trained) as writer:
        writer.write(RECORD)
    assert compressor.compress(RECORD) + compressor.flush() == file.getvalue() == archive
    assert QcDecompressor(dictionary=trained).decompress(archive) == RECORD
    assert quasicryth.open(io.BytesIO(archive), dictionary=trained).read() == RECORD


@pytest.mark.parametrize("given", [None, QcDict(b"another", is_raw=True)])
def test_the_error_names_the_dictionary(trained, given):
    with pytest.raises(QcError, match=f"needs dictionary {trained.dict_id >> 16:04x}"):
        decompress(compress(RECORD, dictionary=trained), dictionary=given)


def test_an_earlier_version_makes_a_patch():
    old, new = QcDict(TEXT, is_raw=True), TEXT[:9000] + b"new" + TEXT[9000:]
    patch = compress(new, dictionary=old)
    assert len(patch) < 200
    assert decompress(patch, dictionary=old) == new


def test_pickling(trained):
    for dictionary in (trained, QcDict(TEXT, is_raw=True)):
        assert pickle.loads(pickle.dumps(dictionary)).dict_id == dictionary.dict_id


def test_bad_dictionaries_are_refused(trained):
    for content in (b"", TEXT, trained.dict_content[:-1], flipped(trained.dict_content, 30)):
        with pytest.raises(QcError):
            QcDict(content)


def test_bad_training_is_refused():
    with pytest.raises(ValueError, match="too few samples"):
        train_dict([RECORD])
    with pytest.raises(ValueError, match="below the least"):
        train_dict([RECORD] * 9, 10)
    with pytest.raises(ValueError, match="dict_size -1"):
        train_dict([RECORD] * 9, -1)
    with pytest.raises(TypeError, match="bytes-like"):
        train_dict(["text"] * 9)
