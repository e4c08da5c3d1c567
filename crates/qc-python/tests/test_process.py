"""Threads, signals, forks and panics."""

import os
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import quasicryth
from quasicryth import QcError, _native, compress, decompress
from samples import LONG_TEXT, TEXT

on_linux = pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="threads are found in /proc")

# Once the library has threads, another Python thread sends SIGINT. It could not if the GIL were held. The
# handler finds those threads still there, which it would not if it had to wait for the work.
INTERRUPT = """
import io, os, signal, threading, time
import quasicryth

def native_threads():
    return len(os.listdir("/proc/self/task")) - threading.active_count()

def interrupt():
    while not native_threads():
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()

def handle(*_):
    print("working" if native_threads() else "too late")
    raise KeyboardInterrupt

text, archive = open("text", "rb").read(), open("archive", "rb").read()
signal.signal(signal.SIGINT, handle)
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    while native_threads():
        time.sleep(0.001)
    print(quasicryth.decompress(quasicryth.compress(b"usable")).decode())
"""


@pytest.fixture(scope="module")
def slow_archive():
    return compress(LONG_TEXT[: 1 << 20], 9) * 200


@on_linux
@pytest.mark.parametrize(
    "call",
    [
        "quasicryth.compress(text * 30, 9, threads=1, block_size=1 << 22)",
        "quasicryth.compress(text * 30, 9, threads=2, block_size=1 << 22)",
        "quasicryth.decompress(archive, threads=2)",
        "quasicryth.QcCompressor(9, threads=2, block_size=1 << 22).compress(text * 30)",
        "quasicryth.open(io.BytesIO(archive), threads=2).read()",
        "with quasicryth.open('out', 'w', level=9, threads=2, block_size=1 << 22) as f: f.write(text * 30)",
        "quasicryth.train_dict(text.splitlines() * 5)",
        "quasicryth.open(open(os.pipe()[0], 'rb')).read()",
    ],
)
def test_ctrl_c_stops_the_work(python, tmp_path, slow_archive, call):
    (tmp_path / "text").write_bytes(LONG_TEXT)
    (tmp_path / "archive").write_bytes(slow_archive)
    assert python(INTERRUPT.format(call=call)).split() == ["working", "usable"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_forked_workers(python):
    script = """
        import io, multiprocessing, warnings
        import quasicryth

        warnings.simplefilter("ignore", DeprecationWarning)  # Python's own, for any fork with threads.
        text = b"".join(b"line %d\\n" % (number * number) for number in range(100_000))

        def pack(level):
            return quasicryth.compress(text, level, block_size=1 << 17, threads=2)

        def work(level):
            inherited.close()
            return quasicryth.decompress(pack(level), threads=2) == text

        inherited = quasicryth.open(io.BytesIO(pack(1)), threads=2)
        start = inherited.read(10)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [1, 2, 4]), start + inherited.read() == text)
    """
    assert python(script) == "[True, True, True] True"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.parametrize("level", [1, 6, 9])
def test_a_child_forked_during_a_first_use_does_not_wait_for_it(python, tmp_path, level):
    (tmp_path / "text").write_bytes(LONG_TEXT[: 1 << 20])
    script = f"""
        import os, signal, threading, time, warnings
        import quasicryth

        warnings.simplefilter("ignore", DeprecationWarning)  # Python's own, for any fork with threads.
        text, statuses = open("text", "rb").read(), set()

        def use():
            archive = quasicryth.compress(text[:999], {level}, dictionary=dictionary)
            return quasicryth.decompress(archive, dictionary=dictionary) == text[:999]

        for delay in (0, 0.001, 0.004, 0.016):
            dictionary = quasicryth.QcDict(text, is_raw=True)
            (thread := threading.Thread(target=use)).start()
            time.sleep(delay)
            if not (child := os.fork()):
                signal.alarm(60)  # Only so that a hang fails.
                os._exit(0 if use() else 1)
            thread.join()
            statuses.add(os.waitpid(child, 0)[1])
        print(statuses)
    """
    assert python(script) == "{0}"


def test_streams_left_open_at_exit(python, tmp_path):
    script = """
        import io, quasicryth
        writer = quasicryth.open("out", "w", level=1)
        writer.write(b"line\\n" * 500_000)
        archive = quasicryth.compress(b"line\\n" * 500_000, 1, block_size=1 << 17)
        reader = quasicryth.open(io.BytesIO(archive), threads=2)
        print(reader.readline())
    """
    assert python(script) == r"b'line\n'"
    assert decompress((tmp_path / "out").read_bytes()) == b"line\n" * 500_000


def test_threads_share_a_writer(path):
    with quasicryth.open(path, "w", level=1, block_size=1 << 17) as file, ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(file.write, [TEXT] * 100)) == file.tell()
    assert decompress(path.read_bytes()) == TEXT * 100


def test_a_file_is_called_only_on_the_callers_thread(path):
    callers = set()

    class Watched:
        def read(self, size):
            callers.add(threading.get_ident())
            return source.read(size)

    path.write_bytes(compress(TEXT))
    with path.open("rb") as source:
        assert quasicryth.open(Watched()).read() == TEXT
    assert callers == {threading.get_ident()}


@pytest.mark.parametrize("size", [0, 1 << 30], ids=["caller", "helper"])
def test_a_panic_is_an_ordinary_exception(size):
    with pytest.raises(QcError, match="internal error: provoked"):
        _native.provoke_panic(size)


def test_an_error_can_cross_processes():
    assert type(pickle.loads(pickle.dumps(QcError("damaged")))) is QcError
