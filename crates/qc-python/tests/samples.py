"""Inputs that the tests share."""

import io
import random

import quasicryth

BLOCK = 4096


def prose(size, seed=0):
    rng = random.Random(seed)
    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(2, 9))) for _ in range(3000)]
    lines, total = [], 0
    while total < size:
        lines.append(" ".join(rng.choices(words, k=rng.randint(1, 14))) + "\n")
        total += len(lines[-1])
    return "".join(lines).encode()[:size]


def record(number):
    return b'{"id":%d,"status":"shipped","currency":"EUR","warehouse":"north"}' % number


def flipped(data, offset):
    return data[:offset] + bytes([data[offset] ^ 0x10]) + data[offset + 1 :]


class Pipe(io.BytesIO):
    """A file that cannot seek, and gives a few bytes at a time."""

    def seekable(self):
        return False

    def read1(self, size=-1):
        return super().read1(min(size, 77))


TEXT = prose(50_000)
ARCHIVE = quasicryth.compress(TEXT, 1, block_size=BLOCK)

# Its blocks go to other threads, and it is longer than any buffer of the binding.
LONG_BLOCK = 1 << 17
LONG_TEXT = prose(3 << 20, seed=1)
LONG_ARCHIVE = quasicryth.compress(LONG_TEXT, 1, block_size=LONG_BLOCK)
