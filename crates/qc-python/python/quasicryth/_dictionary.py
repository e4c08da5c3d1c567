"""Dictionaries and their training."""

from collections.abc import Iterable
from functools import partial

from . import _native
from ._types import Buffer


class QcDict:
    """A dictionary, which helps to compress small inputs of one kind.

    `dict_content` is the bytes of a dictionary file, as made by `train_dict` or `qc --train`. With `is_raw`
    it can be any bytes instead, such as an earlier version of the data, as for `qc --patch-from`.

    Threads can share a dictionary, and it can be pickled.
    """

    def __init__(self, dict_content: Buffer, /, *, is_raw: bool = False) -> None:
        self._content = dict_content if type(dict_content) is bytes else _native.view(dict_content).tobytes()
        self._is_raw = bool(is_raw)
        self._native = _native.Dictionary(self._content, self._is_raw)

    @property
    def dict_content(self) -> bytes:
        """The bytes that the dictionary was made from. Its archives cannot be opened without them."""
        return self._content

    @property
    def dict_id(self) -> int:
        """The 32-bit hash that identifies the dictionary. Errors and `qc -l` show it in hexadecimal."""
        return int(self._native.id, 16)

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), is_raw=self._is_raw), (self._content,)

    def __repr__(self) -> str:
        return f"<QcDict {self._native.id} of {len(self._content)} bytes>"


def train_dict(samples: Iterable[Buffer], dict_size: int = 110 << 10) -> QcDict:
    """Return a dictionary for inputs like `samples`, whose file takes at most `dict_size` bytes.

    Training needs at least five samples that are not empty, and works best with some hundreds.
    """
    return QcDict(_native.Dictionary.train(list(samples), dict_size))


def unwrap(dictionary: QcDict | None) -> _native.Dictionary | None:
    if dictionary is None:
        return None
    if not isinstance(dictionary, QcDict):
        raise TypeError(f"dictionary must be a QcDict, not {type(dictionary).__name__}")
    return dictionary._native
