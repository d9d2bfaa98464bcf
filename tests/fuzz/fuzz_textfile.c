/* Whatever the bytes, each line is bounded, valid UTF-8 and free of line endings. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/textfile.h"
#include "common/utf8.h"

#define MAX_LINE 40

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void line_check(const char *line)
{
    size_t left = strlen(line);

    if (left > MAX_LINE || strpbrk(line, "\r\n"))
        abort();
    for (size_t length; left > 0; left -= length, line += length) {
        length = utf8_sequence_length(line, left);
        if (length == 0)
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *stream = fmemopen((void *)data, size, "r");
    struct textfile *file = stream ? textfile_open(stream, MAX_LINE) : NULL;
    struct fault fault;
    char *line;

    while (file && textfile_next(file, &line, &fault) != TEXTFILE_END) {
        line_check(line);
        if (textfile_line_number(file) > size)
            abort();
    }
    textfile_close(file);
    if (stream)
        fclose(stream);
    return 0;
}
