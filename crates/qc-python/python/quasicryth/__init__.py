"""Quasicryth, a lossless text compressor, in the manner of `lzma` and `compression.zstd`.

The functions and classes share these keyword arguments:

level         From 0, the fastest, to 9, the smallest. The default is 6.
block_size    The bytes in a block, from 1 KiB to 1 GiB. Smaller blocks compress less, and make seeking
              cheaper. The default depends on the level.
index         Follow the blocks with an index, by which `search` decodes only those that it needs. Blocks are
              then 8 MiB.
protect       Follow the archive with so many percent of parity, from which `repair` mends damage.
dictionary    A `QcDict`. What was compressed with one needs the same to be decompressed.
threads       The most threads to use. The default, or 0, is one for each core.
memory_limit  Use fewer threads to stay within about this many bytes, and raise `QcError` if one block
              needs more.
output_limit  Raise `QcError` rather than decompress more than this many bytes in all.

Set both limits for an archive from a stranger. Importing this package lets fsspec and smart_open open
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
