#include <stdlib.h>
#include <string.h>

#include "proto/schema/schema.h"

int main(int argc, char **argv)
{
    bool written = true;

    if (argc == 2 && strcmp(argv[1], "schema") == 0) {
        written = schema_write(stdout);
    } else if (argc == 2 && strcmp(argv[1], "reference") == 0) {
        reference_write(stdout);
    } else {
        fputs("Usage: describe-protocol schema|reference\n", stderr);
        return 2;
    }
    return written && fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
