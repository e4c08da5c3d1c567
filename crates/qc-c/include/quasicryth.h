/* Quasicryth, a lossless compressor for text, logs and tables. MIT OR Apache-2.0.
 *
 * Ownership. The library keeps no pointer to your buffers after a call returns. What a function
 * named _new or _load gives you, release with the matching _free. Strings belong to the library.
 *
 * Threads. Any function may be called from any thread. A compressor or a decompressor serves one
 * thread at a time. A dictionary never changes, and any number of threads may share it. The library
 * starts no thread unless you set QC_THREADS.
 *
 * Errors. A failure is a negative status. A null pointer is QC_ERROR_ARGUMENT, except for a buffer
 * of no bytes and where a comment allows it. Input that overlaps the output is
 * QC_ERROR_ARGUMENT too.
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
    QC_ERROR_TRUNCATED = -4,
    QC_ERROR_DAMAGED = -5,
    QC_ERROR_TRAILING_BYTES = -6, /* The result is whole, but bytes other than zeros follow. */
    QC_ERROR_UNSUPPORTED = -7,    /* The archive needs a later release. */
    QC_ERROR_DICTIONARY = -8,     /* It is missing, damaged, or not the archive's. */
    QC_ERROR_MEMORY_LIMIT = -9,
    QC_ERROR_OUTPUT_LIMIT = -10,
    QC_ERROR_OUT_OF_MEMORY = -11,
    QC_ERROR_INTERNAL = -12       /* A bug of ours, or a stream that was used across a fork. */
};

/* What a status means, in a few words. The string lasts for ever. */
const char *qc_status_message(qc_status status);

/* The cause of this thread's latest error in full, such as where an archive is damaged. It is empty
 * if there has been none. The string lasts until the thread's next error, or its end. */
const char *qc_last_error(void);

/* ---- Whole buffers ---- */

/* Unlike in zstd, 0 is a level of its own: the fastest. */
enum { QC_LEVEL_MIN = 0, QC_LEVEL_DEFAULT = 6, QC_LEVEL_MAX = 9 };

/* Both write up to `capacity` bytes to `output`, and how many to `*written`, even if they fail.
 * Archives that are joined end to end decompress as one. For an archive from a stranger, use a
 * decompressor with QC_MEMORY_LIMIT. */
qc_status qc_compress(void *output, size_t capacity, size_t *written,
                      const void *input, size_t size, int level);
qc_status qc_decompress(void *output, size_t capacity, size_t *written,
                        const void *input, size_t size);

/* A capacity that holds the archive of any `size` bytes, with any settings, unless a stream is
 * flushed. It is 0 if that would not fit in a size_t. */
size_t qc_compress_bound(size_t size);

/* The size of the contents of a whole archive, from its headers alone. A stranger's archive may
 * claim thousands of times its own size, so check the result before you allocate it. */
qc_status qc_content_size(uint64_t *content_size, const void *input, size_t size);

/* ---- Dictionaries ---- */

typedef struct qc_dictionary qc_dictionary;

/* Reads the bytes of a file that `qc --train` wrote. On failure `*dictionary` is null. */
qc_status qc_dictionary_load(qc_dictionary **dictionary, const void *file, size_t size);

/* Takes an earlier version of the data as the dictionary, as `qc --patch-from` does. */
qc_status qc_dictionary_new(qc_dictionary **dictionary, const void *content, size_t size);

/* Contexts that were given the dictionary keep it for as long as they need it. Null is allowed. */
void qc_dictionary_free(qc_dictionary *dictionary);

/* ---- Contexts, which keep settings and memory from one call to the next ---- */

typedef struct qc_compressor qc_compressor;
typedef struct qc_decompressor qc_decompressor;

/* The parameters. A limit of 0 allows nothing, and UINT64_MAX is no limit. */
enum {
    QC_LEVEL = 1,        /* For a compressor. QC_LEVEL_DEFAULT at first. */
    QC_THREADS = 2,      /* The most threads to use, or 0 for one for each core. 1 at first. */
    QC_MEMORY_LIMIT = 3, /* About the most bytes of memory to use. No limit at first. */
    QC_OUTPUT_LIMIT = 4  /* For a decompressor: the most bytes that one qc_decompress_with, or one
                          * whole stream, may write. No limit at first. */
};

/* They may return null if memory is short. */
qc_compressor *qc_compressor_new(void);
qc_decompressor *qc_decompressor_new(void);

/* Null is allowed. */
void qc_compressor_free(qc_compressor *compressor);
void qc_decompressor_free(qc_decompressor *decompressor);

/* Settings hold until you change them, which you may not do in the middle of a stream. */
qc_status qc_compressor_set(qc_compressor *compressor, int parameter, uint64_t value);
qc_status qc_decompressor_set(qc_decompressor *decompressor, int parameter, uint64_t value);

/* A null dictionary is none. A decompressor that has one still reads archives that need none. */
qc_status qc_compressor_set_dictionary(qc_compressor *compressor, const qc_dictionary *dictionary);
qc_status qc_decompressor_set_dictionary(qc_decompressor *decompressor,
                                         const qc_dictionary *dictionary);

/* As qc_compress and qc_decompress, with the context's settings. They leave its stream alone. */
qc_status qc_compress_with(qc_compressor *compressor, void *output, size_t capacity,
                           size_t *written, const void *input, size_t size);
qc_status qc_decompress_with(qc_decompressor *decompressor, void *output, size_t capacity,
                             size_t *written, const void *input, size_t size);

/* ---- Streams ---- */

/* A call reads or writes from `position` up to `size`, and moves `position` past what it did. */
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

/* The directives, which say what follows this input. */
enum {
    QC_CONTINUE = 0, /* More input. */
    QC_FLUSH = 1,    /* The same, but a compressor first makes all so far decodable, at a cost in size. */
    QC_END = 2       /* Nothing. */
};

/* Buffers may have any size. While a call returns QC_MORE, make room in `output`, and call again
 * with the same directive and the rest of `input`. QC_OK means that all of `input` was taken.
 *
 * Always finish with QC_END. Only its QC_OK says that the archive is complete, whether you are
 * writing it or reading it. The context's next call then begins a new stream, so do not repeat it.
 *
 * A decompressor writes nothing that has not passed its checksum, and an error may follow good
 * output in the same call. Any error but QC_ERROR_ARGUMENT repeats until the context is reset.
 * After an error, the input's position does not say where the fault is. */
qc_status qc_compress_stream(qc_compressor *compressor, qc_output *output, qc_input *input,
                             int directive);
qc_status qc_decompress_stream(qc_decompressor *decompressor, qc_output *output, qc_input *input,
                               int directive);

/* Abandons the stream, if there is one. The settings stay. */
qc_status qc_compressor_reset(qc_compressor *compressor);
qc_status qc_decompressor_reset(qc_decompressor *decompressor);

#ifdef __cplusplus
}
#endif

#endif
