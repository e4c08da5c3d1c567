/* Quasicryth, a lossless compressor for text, logs and tables. MIT OR Apache-2.0.
 *
 * Ownership. The library keeps no pointer to your buffers after a call returns. Release each object
 * from a _new or _load function with the matching _free. Returned strings belong to the library.
 *
 * Threads. Any function may be called from any thread, but only one thread at a time may use a
 * given compressor or decompressor. A dictionary never changes, so any number of threads may share
 * it. The library starts no thread unless you set QC_THREADS.
 *
 * Errors. A function that fails returns a negative status. Passing a null pointer gives
 * QC_ERROR_ARGUMENT, except for a buffer of size 0 and where a comment allows null. So does passing
 * an input that overlaps the output.
 */
#ifndef QUASICRYTH_H
#define QUASICRYTH_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library, such as "1.2.3". */
const char *qc_version(void);

/* ---- Statuses ---- */

/* Later releases may add errors, so test for them with `status < 0`. */
typedef int qc_status;
enum {
    QC_OK = 0,
    QC_MORE = 1,                  /* A stream's output is full: make room, and call again. */
    QC_ERROR_ARGUMENT = -1,       /* A null pointer, a value out of range, or a call out of order. */
    QC_ERROR_OUTPUT_FULL = -2,    /* The result does not fit in `capacity`. */
    QC_ERROR_NOT_AN_ARCHIVE = -3,
    QC_ERROR_TRUNCATED = -4,      /* The input ends before the archive does. */
    QC_ERROR_DAMAGED = -5,
    QC_ERROR_TRAILING_BYTES = -6, /* The output is complete, but non-zero bytes follow the archive. */
    QC_ERROR_UNSUPPORTED = -7,    /* The archive needs a later release of the library. */
    QC_ERROR_DICTIONARY = -8,     /* The dictionary is missing, damaged or the wrong one. */
    QC_ERROR_MEMORY_LIMIT = -9,   /* A block needs more memory than QC_MEMORY_LIMIT allows. */
    QC_ERROR_OUTPUT_LIMIT = -10,  /* The contents are longer than QC_OUTPUT_LIMIT allows. */
    QC_ERROR_OUT_OF_MEMORY = -11,
    QC_ERROR_INTERNAL = -12       /* A bug in the library, or a stream that was used across a fork. */
};

/* A short description of `status`. The string is static. */
const char *qc_status_message(qc_status status);

/* The full message of this thread's latest error, which says for example where an archive is
 * damaged. It is empty if there has been no error. The string is valid until the thread's next
 * error, or until the thread ends. */
const char *qc_last_error(void);

/* ---- Whole buffers ---- */

/* Unlike in zstd, level 0 does not mean the default: it is the fastest level. */
enum { QC_LEVEL_MIN = 0, QC_LEVEL_DEFAULT = 6, QC_LEVEL_MAX = 9 };

/* Compress or decompress `size` bytes of `input` in one call. Both functions write at most
 * `capacity` bytes to `output`, and store the number of bytes written in `*written`, even if they
 * fail. Archives that are joined end to end decompress as one. For an untrusted archive, use
 * qc_decompress_with and set QC_MEMORY_LIMIT. */
qc_status qc_compress(void *output, size_t capacity, size_t *written,
                      const void *input, size_t size, int level);
qc_status qc_decompress(void *output, size_t capacity, size_t *written,
                        const void *input, size_t size);

/* An output capacity that is enough to compress any `size` bytes with any settings. It does not
 * cover a stream that uses QC_FLUSH. Returns 0 if the bound does not fit in a size_t. */
size_t qc_compress_bound(size_t size);

/* Stores the decompressed size of a complete archive in `*content_size`, reading only its headers.
 * An untrusted archive may claim thousands of times its own size, so check the result before you
 * allocate that much. */
qc_status qc_content_size(uint64_t *content_size, const void *input, size_t size);

/* ---- Dictionaries ---- */

typedef struct qc_dictionary qc_dictionary;

/* Loads a dictionary from the bytes of a file that `qc --train` wrote. On failure `*dictionary` is
 * set to null. */
qc_status qc_dictionary_load(qc_dictionary **dictionary, const void *file, size_t size);

/* Makes a dictionary from any bytes, usually an earlier version of the data, as `qc --patch-from`
 * does. On failure `*dictionary` is set to null. */
qc_status qc_dictionary_new(qc_dictionary **dictionary, const void *content, size_t size);

/* You may free a dictionary while contexts still use it, since each holds its own reference. Null
 * is allowed. */
void qc_dictionary_free(qc_dictionary *dictionary);

/* ---- Contexts, which keep settings and memory from one call to the next ---- */

typedef struct qc_compressor qc_compressor;
typedef struct qc_decompressor qc_decompressor;

/* The parameters of qc_compressor_set and qc_decompressor_set. For the two limits, UINT64_MAX means
 * no limit, and 0 allows nothing. */
enum {
    QC_LEVEL = 1,        /* Compressors only: the level. Default: QC_LEVEL_DEFAULT. */
    QC_THREADS = 2,      /* The most threads to use, or 0 for one per core. Default: 1. */
    QC_MEMORY_LIMIT = 3, /* The approximate limit on memory, in bytes. Default: no limit. */
    QC_OUTPUT_LIMIT = 4  /* Decompressors only: the most bytes that one qc_decompress_with, or one
                          * whole stream, may write. Default: no limit. */
};

/* Create a context with the default settings. They may return null if memory is short. */
qc_compressor *qc_compressor_new(void);
qc_decompressor *qc_decompressor_new(void);

/* Free a context. Null is allowed. */
void qc_compressor_free(qc_compressor *compressor);
void qc_decompressor_free(qc_decompressor *decompressor);

/* Set a parameter. It keeps its value until you set it again. Changing a parameter or the
 * dictionary in the middle of a stream gives QC_ERROR_ARGUMENT. */
qc_status qc_compressor_set(qc_compressor *compressor, int parameter, uint64_t value);
qc_status qc_decompressor_set(qc_decompressor *decompressor, int parameter, uint64_t value);

/* Set the dictionary, or remove it by passing null. A decompressor that has a dictionary still
 * reads archives that were made without one. */
qc_status qc_compressor_set_dictionary(qc_compressor *compressor, const qc_dictionary *dictionary);
qc_status qc_decompressor_set_dictionary(qc_decompressor *decompressor,
                                         const qc_dictionary *dictionary);

/* Like qc_compress and qc_decompress, but with the context's settings. They do not disturb a stream
 * that is in progress on the same context. */
qc_status qc_compress_with(qc_compressor *compressor, void *output, size_t capacity,
                           size_t *written, const void *input, size_t size);
qc_status qc_decompress_with(qc_decompressor *decompressor, void *output, size_t capacity,
                             size_t *written, const void *input, size_t size);

/* ---- Streams ---- */

/* A call reads or writes the bytes of `data` from `position` up to `size`, and advances `position`
 * by the number of bytes that it read or wrote. */
typedef struct qc_input {
    const void *data;
    size_t size;
    size_t position;
} qc_input;

typedef struct qc_output {
    void *data;
    size_t size;
    size_t position;
} qc_output;

/* The directives, which tell a streaming call what follows its input. */
enum {
    QC_CONTINUE = 0, /* More input will follow. */
    QC_FLUSH = 1,    /* More input will follow, but a compressor first writes out all the input so
                      * far, so that it can be decoded. This costs some compression. */
    QC_END = 2       /* This is the last input of the stream. */
};

/* Compress or decompress the next part of a stream. The buffers may have any size. While a call
 * returns QC_MORE, make room in `output` and call again with the same directive and the rest of
 * `input`. QC_OK means that all of `input` was consumed.
 *
 * Always finish with QC_END, when decompressing too. The archive is known to be complete only once
 * a call with QC_END returns QC_OK. The next call on the context then begins a new stream, so do
 * not repeat QC_END.
 *
 * A decompressor writes only bytes that have passed their checksum. A call that fails may still
 * have written valid output. After any error but QC_ERROR_ARGUMENT, the stream keeps returning that
 * error until you reset the context. The position of `input` does not tell where the fault is. */
qc_status qc_compress_stream(qc_compressor *compressor, qc_output *output, qc_input *input,
                             int directive);
qc_status qc_decompress_stream(qc_decompressor *decompressor, qc_output *output, qc_input *input,
                               int directive);

/* Abandon the current stream, if there is one, and clear its error. The settings are kept. */
qc_status qc_compressor_reset(qc_compressor *compressor);
qc_status qc_decompressor_reset(qc_decompressor *decompressor);

#ifdef __cplusplus
}
#endif

#endif
