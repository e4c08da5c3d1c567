"""Opens every golden archive through Python's own FFI. Arguments are the shared library and golden.tsv."""

import ctypes
import hashlib
import sys
from ctypes import byref, c_char_p, c_size_t, c_uint64, c_void_p
from pathlib import Path

library = ctypes.CDLL(sys.argv[1])
library.qc_last_error.restype = c_char_p
library.qc_decompressor_new.restype = c_void_p


def call(function, *arguments):
    assert function(*arguments) == 0, library.qc_last_error()


def decompress(archive, dictionary_file):
    decompressor, dictionary = c_void_p(library.qc_decompressor_new()), c_void_p()
    if dictionary_file:
        call(library.qc_dictionary_load, byref(dictionary), dictionary_file, c_size_t(len(dictionary_file)))
    call(library.qc_decompressor_set_dictionary, decompressor, dictionary)
    size, written, source = c_uint64(), c_size_t(), (archive, c_size_t(len(archive)))
    call(library.qc_content_size, byref(size), *source)
    output = ctypes.create_string_buffer(size.value)
    call(library.qc_decompress_with, decompressor, output, c_size_t(size.value), byref(written), *source)
    library.qc_dictionary_free(dictionary)
    library.qc_decompressor_free(decompressor)
    assert written.value == size.value
    return output.raw


table = Path(sys.argv[2])
rows = [line.split("\t") for line in table.read_text().splitlines() if ".dictionary\t" not in line]
assert rows
for name, _, digest in rows:
    path = table.with_suffix("") / name
    # The third of four parts of a name is that of its dictionary.
    needed = [path.with_name(f"{part}.dictionary").read_bytes() for part in path.name.split(".")[2:-1]]
    contents = decompress(path.read_bytes(), b"".join(needed))
    assert hashlib.sha256(contents).hexdigest() == digest, name
print(f"ctypes opens {len(rows)} golden archives")
