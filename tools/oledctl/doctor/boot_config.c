/*
 * A Raspberry Pi's config.txt. Sections such as [pi4] and `include` lines are not followed, so what
 * it says serves only to choose a cure: the findings come from the running kernel.
 */
#include <string.h>
#include <unistd.h>

#include "common/textfile.h"
#include "common/util.h"
#include "tools/oledctl/doctor/doctor.h"

#define MAX_LINE 500
#define MAX_LINES 10000

const char *boot_config_path(const struct doctor *doctor)
{
    /* Since Raspberry Pi OS 12, the second is only a note that points to the first. */
    static const char *const paths[] = {"/boot/firmware/config.txt", "/boot/config.txt"};

    for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
        char path[PATH_MAX];

        snprintf(path, sizeof(path), "%s%s", doctor->root, paths[i]);
        if (access(path, F_OK) == 0)
            return paths[i];
    }
    return NULL;
}

/* A line is NAME=VALUE, or dtparam= and a list of those. */
static void take_line(char *line, const char *name, char value[DOCTOR_VALUE_SIZE])
{
    static const char list[] = "dtparam=";
    char *rest = NULL;

    line += strspn(line, " \t");
    line[strcspn(line, "#")] = '\0';
    if (strncmp(line, list, strlen(list)) == 0)
        line += strlen(list);
    else if (strchr(line, ','))
        return;
    for (char *item = strtok_r(line, ", \t", &rest); item; item = strtok_r(NULL, ", \t", &rest))
        if (strcmp(strsep(&item, "="), name) == 0 && item)
            snprintf(value, DOCTOR_VALUE_SIZE, "%s", item);
}

bool boot_config_value(const struct doctor *doctor, const char *name, char value[DOCTOR_VALUE_SIZE])
{
    const char *found = boot_config_path(doctor);
    char path[PATH_MAX];

    value[0] = '\0';
    snprintf(path, sizeof(path), "%s%s", doctor->root, found ? found : "");

    FILE *stream = found ? fopen(path, "re") : NULL;
    struct textfile *file = stream ? textfile_open(stream, MAX_LINE) : NULL;

    while (file && textfile_line_number(file) < MAX_LINES) {
        char *line = NULL;
        const enum textfile_result result = textfile_next(file, &line, &(struct fault){0});

        if (result == TEXTFILE_END || result == TEXTFILE_ERROR)
            break;
        if (result == TEXTFILE_LINE)
            take_line(line, name, value);
    }
    if (file)
        textfile_close(file);
    if (stream)
        fclose(stream);
    return value[0] != '\0';
}
