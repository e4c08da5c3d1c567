"""Quasicryth, a lossless text compressor, with an API like those of `lzma` and `compression.zstd`.

The functions and classes share these keyword arguments:

level         From 0, the fastest, to 9, the smallest. The default is 6.
block_size    The bytes in a block, from 1 KiB to 1 GiB. Smaller blocks compress less, and make seeking
              cheaper. The default depends on the level.
index         Add an index, which lets `search` skip the blocks that cannot match. Blocks are then about
              8 MiB.
protect       Add this many percent of parity, from which `repair` can repair damage.
dictionary    A `QcDict`. Data that was compressed with a dictionary needs the same one to be decompressed.
threads       The most threads to use. The default, or 0, is one per core.
memory_limit  Use fewer threads to stay within about this many bytes, and raise `QcError` if one block
              needs more.
output_limit  Raise `QcError` rather than decompress more than this many bytes in all.

Set both limits for an untrusted archive. Importing this package lets fsspec and smart_open open
`.qc` files. The file system `qc://` needs no import: see `help("quasicryth.fsspec")`.
"""

from . import _fork, _native, _suffix
from ._dictionary import QcDict, train_dict
from ._file import QcFile
from ._incremental import QcCompressor, QcDecompressor
from ._native import QcError
from ._oneshot import compress, decompress
from ._open import open
from ._parity import Repair, add_parity, repair
from ._recovery import Loss, Recovery, recover
from ._search import Line, add_index, search, tail

__all__ = [
    "Line",
    "Loss",
    "QcCompressor",
    "QcDecompressor",
    "QcDict",
    "QcError",
    "QcFile",
    "Recovery",
    "Repair",
    "add_index",
    "add_parity",
    "compress",
    "decompress",
    "open",
    "recover",
    "repair",
    "search",
    "tail",
    "train_dict",
]
__version__: str = _native.VERSION

_fork.prepare()
_suffix.register()
