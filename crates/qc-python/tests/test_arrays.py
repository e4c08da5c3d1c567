"""numcodecs and Zarr."""

import numcodecs
import numpy as np
import pytest
import quasicryth.numcodecs
import quasicryth.zarr
import zarr
from quasicryth import QcError, compress, decompress
from samples import TEXT

CODECS = {2: quasicryth.numcodecs.QcCodec, 3: quasicryth.zarr.QcCodec}
ROWS, COLUMNS = np.mgrid[:200, :300]
FIELD = (2000 + 900 * np.sin(ROWS / 17) * np.cos(COLUMNS / 23) + ROWS * COLUMNS % 3).astype("<u2")


def create(path, zarr_format, data, **options):
    codec = CODECS[zarr_format](level=1)
    return zarr.create_array(path, data=data, zarr_format=zarr_format, compressors=codec, **options)


@pytest.mark.parametrize(("zarr_format", "key"), [(2, "0.0"), (3, "c/0/0")])
def test_a_chunk_reaches_the_array_coder_in_its_shape(qc, tmp_path, zarr_format, key):
    create(tmp_path, zarr_format, FIELD, chunks=(100, 300))
    chunk, raw = (tmp_path / key).read_bytes(), FIELD[:100].tobytes()
    assert chunk == qc("-1", "--shape=100x300", "--dtype=u16le", data=raw)
    assert len(chunk) < len(compress(raw, 1))


def test_a_chunk_of_floats_reaches_it_too(qc, tmp_path):
    create(tmp_path, 3, FIELD / 10, chunks=FIELD.shape)
    expected = qc("-1", "--shape=200x300", "--dtype=f64le", data=(FIELD / 10).tobytes())
    assert (tmp_path / "c/0/0").read_bytes() == expected


@pytest.mark.parametrize("zarr_format", CODECS)
@pytest.mark.parametrize("order", ["<", ">"])
@pytest.mark.parametrize(
    ("dtype", "shape", "sample"),
    [
        ("u2", "200x300", "u16"),
        ("i4", "200x300", "i32"),
        ("f4", "200x300", "f32"),
        ("f8", "200x300", "f64"),
        ("M8[s]", "200x300", "i64"),
        ("m8[ms]", "200x300", "i64"),
        ("c8", "200x300x2", "f32"),
    ],
)
def test_each_type_reaches_it_in_either_order(qc, tmp_path, zarr_format, order, dtype, shape, sample):
    data, endian = FIELD.astype(order + dtype), {"<": "little", ">": "big"}[order]
    options = {"serializer": zarr.codecs.BytesCodec(endian=endian)} if zarr_format == 3 else {}
    create(tmp_path, zarr_format, data, chunks=FIELD.shape, **options)
    chunk = (tmp_path / {2: "0.0", 3: "c/0/0"}[zarr_format]).read_bytes()
    assert chunk == qc("-1", f"--shape={shape}", f"--dtype={sample}{endian[0]}e", data=data.tobytes())


@pytest.mark.parametrize("zarr_format", CODECS)
def test_a_level_may_be_an_integer_of_numpy(tmp_path, zarr_format):
    codec = CODECS[zarr_format](level=np.int64(1))
    zarr.create_array(tmp_path, data=FIELD, zarr_format=zarr_format, compressors=codec)
    assert zarr.open_array(tmp_path).compressors[0].level == 1


def test_an_old_zarr_is_named(python, tmp_path):
    (tmp_path / "zarr.py").touch()
    script = """
        try:
            import quasicryth.zarr
        except ImportError as error:
            print(error)
    """
    assert "needs zarr 3" in python(script)


def test_dates_are_bytes_like_any_others(path):
    dates = FIELD.astype("M8[s]")[::2]
    with quasicryth.open(path, "w") as file:
        assert file.write(dates) == dates.nbytes
    assert decompress(compress(dates)) == decompress(path.read_bytes()) == dates.tobytes()
    assert quasicryth.QcDict(dates, is_raw=True).dict_content == dates.tobytes()
    with pytest.raises(ValueError, match="dtype"):
        compress(np.array(["a"], np.dtypes.StringDType()))


@pytest.mark.parametrize("zarr_format", CODECS)
@pytest.mark.parametrize("dtype", ["?", "i1", "u1", ">i2", "<u4", "<i8", "<f4", "<c8", "<M8[s]"])
def test_types_come_back(tmp_path, zarr_format, dtype):
    data = FIELD[:50, :70].astype(dtype)
    create(tmp_path, zarr_format, data, chunks=(32, 40))
    np.testing.assert_array_equal(zarr.open_array(tmp_path)[...], data)


@pytest.mark.parametrize(
    ("zarr_format", "data", "options"),
    [
        (2, FIELD, {"order": "F"}),
        (2, np.array(["a", "bc"], np.dtypes.StringDType()), {}),
        (3, np.array(["a", "bc"], np.dtypes.StringDType()), {}),
        (2, np.array(7, "i2"), {}),
        (3, np.array(7, "i2"), {}),
        (3, FIELD.reshape(2, 5, 4, 5, 3, 100), {}),
        (3, FIELD, {"chunks": (50, 100), "shards": (100, 300)}),
        (3, FIELD, {"filters": zarr.codecs.TransposeCodec(order=(1, 0))}),
        (3, FIELD, {"serializer": zarr.codecs.BytesCodec(endian="big")}),
    ],
)
def test_layouts_come_back(tmp_path, zarr_format, data, options):
    create(tmp_path, zarr_format, data, **options)
    np.testing.assert_array_equal(zarr.open_array(tmp_path)[...], data)


@pytest.mark.parametrize("zarr_format", CODECS)
def test_reading_needs_no_import(python, tmp_path, zarr_format):
    create(tmp_path / "array", zarr_format, FIELD)
    assert python("import zarr; print(zarr.open_array('array')[...].sum())") == str(FIELD.sum())


@pytest.mark.parametrize("zarr_format", CODECS)
def test_a_bad_level_is_refused_at_once(zarr_format):
    with pytest.raises(ValueError, match="level 12"):
        CODECS[zarr_format](level=12)


def test_the_numcodecs_interface():
    codec = numcodecs.get_codec({"id": "quasicryth", "level": 2})
    assert codec.get_config() == {"id": "quasicryth", "level": 2}
    assert codec.encode(TEXT) == compress(TEXT, 2)
    assert codec.decode(codec.encode(b"")) == b""
    assert codec.encode(FIELD.T) == codec.encode(FIELD)
    assert decompress(codec.encode(FIELD[::2, ::3])) == FIELD[::2, ::3].tobytes()
    out = np.empty_like(FIELD)
    codec.decode(codec.encode(FIELD), out)
    np.testing.assert_array_equal(out, FIELD)
    with pytest.raises(QcError, match="limit"):
        codec.decode(codec.encode(FIELD), out[:5])
    with pytest.raises(TypeError, match="objects"):
        codec.encode(np.array([None]))
