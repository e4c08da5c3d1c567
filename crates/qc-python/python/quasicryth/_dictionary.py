"""Dictionaries and their training."""

from collections.abc import Iterable
from functools import partial

from . import _native
from ._types import Buffer


class QcDict:
    """What inputs of one kind have in common. Threads can share one, and it can be pickled.

    `dict_content` is the file of a dictionary, as `train_dict` and `qc --train` make it. With `is_raw` it is
    any bytes instead, such as the earlier version that `qc --patch-from` takes.
    """

    def __init__(self, dict_content: Buffer, /, *, is_raw: bool = False) -> None:
        self._content = dict_content if type(dict_content) is bytes else _native.view(dict_content).tobytes()
        self._is_raw = bool(is_raw)
        self._native = _native.Dictionary(self._content, self._is_raw)

    @property
    def dict_content(self) -> bytes:
        """The bytes that it was made from. Keep them for as long as its archives."""
        return self._content

    @property
    def dict_id(self) -> int:
        """The 32-bit hash by which archives name it. Errors and `qc -l` show it in hexadecimal."""
        return int(self._native.id, 16)

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), is_raw=self._is_raw), (self._content,)

    def __repr__(self) -> str:
        return f"<QcDict {self._native.id} of {len(self._content)} bytes>"


def train_dict(samples: Iterable[Buffer], dict_size: int = 110 << 10) -> QcDict:
    """Return a dictionary for inputs like `samples`, whose file takes at most `dict_size` bytes.

    It takes five samples that are not empty, and does best with some hundreds.
    """
    return QcDict(_native.Dictionary.train(list(samples), dict_size))


def unwrap(dictionary: QcDict | None) -> _native.Dictionary | None:
    if dictionary is None:
        return None
    if not isinstance(dictionary, QcDict):
        raise TypeError(f"dictionary must be a QcDict, not {type(dictionary).__name__}")
    return dictionary._native
