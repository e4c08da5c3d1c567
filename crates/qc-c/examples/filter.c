/* Compresses standard input to standard output, or with -d decompresses it.
 *
 *     cc filter.c $(pkg-config --cflags --libs quasicryth) -o filter
 */
#include <quasicryth.h>
#include <stdio.h>
#include <string.h>

#ifndef BUFFER_SIZE
#define BUFFER_SIZE 65536
#endif

/* One of the two contexts is null. Returns what went wrong, or null. */
static const char *filter(qc_compressor *compressor, qc_decompressor *decompressor) {
    static char read_buffer[BUFFER_SIZE], write_buffer[BUFFER_SIZE];
    int directive = QC_CONTINUE;

    while (directive != QC_END) {
        qc_input input = {read_buffer, fread(read_buffer, 1, BUFFER_SIZE, stdin), 0};
        qc_status status = QC_MORE;
        if (ferror(stdin)) return "cannot read the input";
        if (feof(stdin)) directive = QC_END;

        while (status == QC_MORE) {
            qc_output output = {write_buffer, BUFFER_SIZE, 0};
            status = compressor ? qc_compress_stream(compressor, &output, &input, directive)
                                : qc_decompress_stream(decompressor, &output, &input, directive);
            /* Output that precedes an error is valid, so write it before checking the status. */
            if (fwrite(write_buffer, 1, output.position, stdout) != output.position) {
                return "cannot write the output";
            }
        }
        if (status < 0) return qc_last_error();
    }
    return fflush(stdout) == 0 ? NULL : "cannot write the output";
}

int main(int argc, char **argv) {
    const int decompresses = argc == 2 && strcmp(argv[1], "-d") == 0;
    if (argc > 1 && !decompresses) {
        fputs("usage: filter [-d] <input >output\n", stderr);
        return 2;
    }

    qc_compressor *compressor = decompresses ? NULL : qc_compressor_new();
    qc_decompressor *decompressor = decompresses ? qc_decompressor_new() : NULL;
    const char *error = filter(compressor, decompressor);
    if (error) fprintf(stderr, "filter: %s\n", error);
    qc_compressor_free(compressor);
    qc_decompressor_free(decompressor);
    return error ? 1 : 0;
}
