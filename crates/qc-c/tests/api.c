/* Every function of the header. It is built as C99 and as C++, and run under valgrind. It prints the version. */
#include <pthread.h>
#include <quasicryth.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == QC_OK)
#define REFUSED(call) CHECK((call) == QC_ERROR_ARGUMENT)

enum { TEXT_SIZE = 40000, RECORD_SIZE = 300, CAPACITY = 3 * TEXT_SIZE };

static char text[TEXT_SIZE];

typedef struct {
    char data[CAPACITY];
    size_t size;
} bytes;

static bytes archive, decoded;

static void check(int holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: %s fails; the last error is \"%s\"\n", line, condition, qc_last_error());
        exit(1);
    }
}

static unsigned next_random(void) {
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return state >> 24;
}

static void write_text(void) {
    static const char *const words[] = {"the ", "tiling ", "never ", "repeats, ", "and ", "so\n", "of ", "it "};
    for (size_t at = 0; at < TEXT_SIZE;) {
        for (const char *letter = words[next_random() % 8]; *letter && at < TEXT_SIZE; letter++) text[at++] = *letter;
    }
}

static int is_text(const bytes *result, size_t size) {
    return result->size == size && memcmp(result->data, text, size) == 0;
}

static qc_status compress_text(size_t size, int level) {
    return qc_compress(archive.data, CAPACITY, &archive.size, text, size, level);
}

static qc_status decompress_archive(qc_decompressor *decompressor) {
    return qc_decompress_with(decompressor, decoded.data, CAPACITY, &decoded.size, archive.data, archive.size);
}

/* Appends to `result` through buffers of one byte. They are on the heap, where valgrind sees a step beyond them. */
static qc_status trickle(qc_compressor *compressor, qc_decompressor *decompressor, bytes *result,
                         const char *data, size_t size, int last_directive) {
    char *in = (char *)malloc(1), *out = (char *)malloc(1);
    qc_status status = QC_OK;
    for (size_t at = 0; at <= size && status == QC_OK; at++) {
        qc_input input = {in, at < size ? 1u : 0u, 0};
        const int directive = at < size ? (int)QC_CONTINUE : last_directive;
        if (at < size) *in = data[at];
        do {
            qc_output output = {out, 1, 0};
            status = compressor ? qc_compress_stream(compressor, &output, &input, directive)
                                : qc_decompress_stream(decompressor, &output, &input, directive);
            if (output.position == 1) result->data[result->size++] = *out;
        } while (status == QC_MORE);
        CHECK(status < 0 || input.position == input.size);
    }
    free(in);
    free(out);
    return status;
}

static void every_level_round_trips(void) {
    const size_t sizes[] = {0, 1, RECORD_SIZE, TEXT_SIZE};
    for (int level = QC_LEVEL_MIN; level <= QC_LEVEL_MAX; level++) {
        for (size_t which = 0; which < 4; which++) {
            const size_t size = sizes[which];
            uint64_t content_size;
            OK(compress_text(size, level));
            CHECK(size < RECORD_SIZE || archive.size < size / 2);
            OK(qc_content_size(&content_size, archive.data, archive.size));
            OK(qc_decompress(decoded.data, size, &decoded.size, archive.data, archive.size));
            CHECK(content_size == size && is_text(&decoded, size));
        }
    }
}

static void noise_fits_the_bound(void) {
    for (size_t at = 0; at < TEXT_SIZE; at++) decoded.data[at] = (char)next_random();
    for (size_t size = 0; size <= TEXT_SIZE; size = 8 * size + 1) {
        CHECK(qc_compress_bound(size) < size + 100);
        OK(qc_compress(archive.data, qc_compress_bound(size), &archive.size, decoded.data, size, 0));
        CHECK(archive.size > size);
    }
    CHECK(qc_compress_bound(SIZE_MAX) == 0);
}

static void short_buffers_are_errors(void) {
    const size_t sizes[] = {RECORD_SIZE, TEXT_SIZE};
    for (size_t which = 0; which < 2; which++) {
        const size_t size = sizes[which];
        size_t written;
        OK(compress_text(size, 1));
        char *small = (char *)malloc(archive.size - 1), *large = (char *)malloc(size - 1);
        CHECK(qc_compress(small, archive.size - 1, &written, text, size, 1) == QC_ERROR_OUTPUT_FULL);
        CHECK(qc_decompress(large, size - 1, &written, archive.data, archive.size) == QC_ERROR_OUTPUT_FULL);
        CHECK(written == size - 1 && memcmp(large, text, written) == 0);
        CHECK(qc_decompress(NULL, 0, &written, archive.data, archive.size) == QC_ERROR_OUTPUT_FULL);
        free(small);
        free(large);
    }
}

static void bad_arguments_are_errors(void) {
    size_t written = 7;
    REFUSED(qc_compress(NULL, 9, &written, text, 9, 1));
    CHECK(written == 0 && strcmp(qc_last_error(), "`output` is null") == 0);
    REFUSED(qc_compress(archive.data, 99, NULL, text, 9, 1));
    REFUSED(qc_compress(archive.data, 99, &written, NULL, 9, 1));
    REFUSED(qc_compress(archive.data, 99, &written, text, SIZE_MAX, 1));
    REFUSED(qc_compress(archive.data, 99, &written, archive.data + 98, 9, 1));
    REFUSED(compress_text(9, QC_LEVEL_MAX + 1));
    REFUSED(compress_text(9, 256));
    REFUSED(compress_text(9, -1));
    CHECK(strcmp(qc_last_error(), "level -1 is not from 0 to 9") == 0);
    OK(qc_compress(archive.data, 99, &written, NULL, 0, 1));
    REFUSED(qc_content_size(NULL, archive.data, written));
    REFUSED(qc_dictionary_load(NULL, text, 9));
    REFUSED(qc_compressor_set(NULL, QC_LEVEL, 1));
    REFUSED(qc_decompressor_set_dictionary(NULL, NULL));
    REFUSED(qc_compressor_reset(NULL));
    REFUSED(decompress_archive(NULL));
    qc_compressor_free(NULL);
    qc_decompressor_free(NULL);
    qc_dictionary_free(NULL);
}

static void a_misused_stream_goes_on(qc_compressor *compressor, qc_decompressor *decompressor) {
    qc_input input = {text, RECORD_SIZE, 0}, beyond = {text, 1, 2}, late = {text, 1, 0};
    qc_output output = {archive.data, 1, 0};
    REFUSED(qc_compressor_set(compressor, QC_OUTPUT_LIMIT, 1));
    REFUSED(qc_decompressor_set(decompressor, QC_LEVEL, 1));
    REFUSED(qc_compress_stream(NULL, &output, &input, QC_END));
    REFUSED(qc_compress_stream(compressor, NULL, &input, QC_END));
    REFUSED(qc_compress_stream(compressor, &output, NULL, QC_END));
    REFUSED(qc_compress_stream(compressor, &output, &beyond, QC_END));
    REFUSED(qc_compress_stream(compressor, &output, &input, 3));
    CHECK(qc_compress_stream(compressor, &output, &input, QC_END) == QC_MORE);
    REFUSED(qc_compressor_set(compressor, QC_LEVEL, 1));
    REFUSED(qc_compress_stream(compressor, &output, &late, QC_END));
    REFUSED(qc_compress_stream(compressor, &output, &input, QC_FLUSH));
    output.size = CAPACITY;
    OK(qc_compress_stream(compressor, &output, &input, QC_END));
    archive.size = output.position;
    OK(decompress_archive(decompressor));
    CHECK(is_text(&decoded, RECORD_SIZE));
}

static void streams_take_one_byte_at_a_time(qc_compressor *compressor, qc_decompressor *decompressor) {
    archive.size = decoded.size = 0;
    OK(trickle(compressor, NULL, &archive, text, RECORD_SIZE, QC_FLUSH));
    const size_t flushed = archive.size;
    OK(trickle(compressor, NULL, &archive, text, 0, QC_FLUSH));
    OK(trickle(NULL, decompressor, &decoded, archive.data, flushed, QC_CONTINUE));
    CHECK(archive.size == flushed && is_text(&decoded, RECORD_SIZE));

    /* A second archive is joined to the first. */
    OK(trickle(compressor, NULL, &archive, text + RECORD_SIZE, TEXT_SIZE - 2 * RECORD_SIZE, QC_END));
    OK(trickle(compressor, NULL, &archive, text + TEXT_SIZE - RECORD_SIZE, RECORD_SIZE, QC_END));
    OK(trickle(NULL, decompressor, &decoded, archive.data + flushed, archive.size - flushed, QC_END));
    CHECK(is_text(&decoded, TEXT_SIZE));

    decoded.size = 0;
    CHECK(trickle(NULL, decompressor, &decoded, archive.data, flushed + 9, QC_END) == QC_ERROR_TRUNCATED);
    CHECK(trickle(NULL, decompressor, &decoded, archive.data, archive.size, QC_END) == QC_ERROR_TRUNCATED);
    CHECK(is_text(&decoded, RECORD_SIZE));
    OK(qc_decompressor_reset(decompressor));
    CHECK(trickle(NULL, decompressor, &decoded, archive.data, 0, QC_END) < 0);
    OK(qc_decompressor_reset(decompressor));
    OK(trickle(compressor, NULL, &archive, text, 9, QC_CONTINUE));
    OK(qc_compressor_reset(compressor));
    OK(qc_compressor_set(compressor, QC_THREADS, 2));
}

static void bad_archives_say_what_is_wrong(qc_decompressor *decompressor) {
    OK(compress_text(TEXT_SIZE, 1));
    archive.data[archive.size++] = '!';
    CHECK(decompress_archive(decompressor) == QC_ERROR_TRAILING_BYTES && is_text(&decoded, TEXT_SIZE));
    uint64_t size;
    CHECK(qc_content_size(&size, archive.data, archive.size) == QC_ERROR_TRAILING_BYTES && size == TEXT_SIZE);
    archive.size--;
    OK(qc_decompressor_set(decompressor, QC_OUTPUT_LIMIT, TEXT_SIZE - 1));
    CHECK(decompress_archive(decompressor) == QC_ERROR_OUTPUT_LIMIT);
    OK(qc_decompressor_set(decompressor, QC_OUTPUT_LIMIT, UINT64_MAX));
    OK(qc_decompressor_set(decompressor, QC_MEMORY_LIMIT, 1000));
    CHECK(decompress_archive(decompressor) == QC_ERROR_MEMORY_LIMIT);
    OK(qc_decompressor_set(decompressor, QC_MEMORY_LIMIT, UINT64_MAX));
    archive.data[archive.size / 2] ^= 1;
    CHECK(decompress_archive(decompressor) == QC_ERROR_DAMAGED && decoded.size == 0);
    archive.data[4] = 9;
    CHECK(decompress_archive(decompressor) == QC_ERROR_UNSUPPORTED);
    archive.data[0] = 'x';
    CHECK(decompress_archive(decompressor) == QC_ERROR_NOT_AN_ARCHIVE);
    for (qc_status status = QC_ERROR_INTERNAL; status <= QC_MORE; status++) {
        CHECK(strcmp(qc_status_message(status), qc_status_message(99)) != 0);
    }
}

static void dictionaries_outlive_their_handles(qc_compressor *compressor, qc_decompressor *decompressor) {
    qc_dictionary *dictionary;
    CHECK(qc_dictionary_load(&dictionary, text, TEXT_SIZE) == QC_ERROR_DICTIONARY && dictionary == NULL);
    OK(qc_dictionary_new(&dictionary, text, TEXT_SIZE));
    OK(qc_compressor_set_dictionary(compressor, dictionary));
    OK(qc_decompressor_set_dictionary(decompressor, dictionary));
    qc_dictionary_free(dictionary);
    OK(qc_compress_with(compressor, archive.data, CAPACITY, &archive.size, text, TEXT_SIZE));
    OK(decompress_archive(decompressor));
    CHECK(archive.size < 100 && is_text(&decoded, TEXT_SIZE));
    OK(qc_decompressor_set_dictionary(decompressor, NULL));
    CHECK(decompress_archive(decompressor) == QC_ERROR_DICTIONARY);
}

static void *compress_on_a_thread(void *dictionary) {
    char output[RECORD_SIZE];
    size_t written;
    qc_compressor *compressor = qc_compressor_new();
    CHECK(*qc_last_error() == '\0');
    OK(qc_compressor_set_dictionary(compressor, (const qc_dictionary *)dictionary));
    OK(qc_compress_with(compressor, output, RECORD_SIZE, &written, text, RECORD_SIZE));
    CHECK(written < 30);
    REFUSED(qc_compressor_set(compressor, 0, 0));
    qc_compressor_free(compressor);
    return NULL;
}

static void threads_share_a_dictionary_and_no_errors(void) {
    pthread_t threads[2];
    qc_dictionary *dictionary;
    OK(qc_dictionary_new(&dictionary, text, RECORD_SIZE));
    REFUSED(qc_compressor_reset(NULL));
    for (int at = 0; at < 2; at++) CHECK(pthread_create(&threads[at], NULL, compress_on_a_thread, dictionary) == 0);
    for (int at = 0; at < 2; at++) CHECK(pthread_join(threads[at], NULL) == 0);
    CHECK(strcmp(qc_last_error(), "`context` is null") == 0);
    qc_dictionary_free(dictionary);
}

int main(void) {
    qc_compressor *compressor = qc_compressor_new();
    qc_decompressor *decompressor = qc_decompressor_new();
    write_text();
    every_level_round_trips();
    noise_fits_the_bound();
    short_buffers_are_errors();
    bad_arguments_are_errors();
    a_misused_stream_goes_on(compressor, decompressor);
    streams_take_one_byte_at_a_time(compressor, decompressor);
    bad_archives_say_what_is_wrong(decompressor);
    dictionaries_outlive_their_handles(compressor, decompressor);
    threads_share_a_dictionary_and_no_errors();
    qc_compressor_free(compressor);
    qc_decompressor_free(decompressor);
    puts(qc_version());
    return 0;
}
