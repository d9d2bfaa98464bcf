/* A config file: what is accepted can be checked, and survives being written and read again. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config/settings.h"

static bool read_text(struct settings *settings, const void *text, size_t size)
{
    FILE *stream = fmemopen((void *)text, size, "r");
    struct fault fault;

    if (!stream)
        return false;

    const bool read = settings_read(settings, stream, "fuzz", false, &fault);

    fclose(stream);
    return read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings settings, again;
    struct config config;
    struct fault fault;
    char *text = NULL;
    size_t length = 0;

    if (!read_text(&settings, data, size))
        return 0;
    config_defaults(&config);
    config_copy(&config, &settings.values, settings.given);
    config_check(&config, &fault);

    FILE *stream = open_memstream(&text, &length);

    settings_write(&settings, stream);
    fclose(stream);

    const bool read = read_text(&again, text, length);

    assert(read && again.given == settings.given);
    assert(config_compare(&again.values, &settings.values) == 0);
    free(text);
    return 0;
}
