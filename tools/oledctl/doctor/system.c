/* Other programs' output, and the files of users and groups. */
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/oledctl/doctor/doctor.h"

void system_locate(const char *name, char path[PATH_MAX])
{
    struct fault fault;

    if (!cli_find_own_file(name, X_OK, path, &fault))
        snprintf(path, PATH_MAX, "%s", name);
}

/* Reads to the end, so that the writer never blocks, and keeps what fits. */
static void read_all(int fd, char *text, size_t size)
{
    size_t used = 0;
    char chunk[512];

    for (ssize_t count; (count = read(fd, chunk, sizeof(chunk))) > 0;) {
        const size_t kept = (size_t)count < size - used ? (size_t)count : size - used - 1;

        memcpy(text + used, chunk, kept);
        used += kept;
    }
    text[used] = '\0';
}

int system_run(const char *const *argv, char *output, size_t size)
{
    posix_spawn_file_actions_t actions;
    int ends[2], status;
    pid_t child;

    output[0] = '\0';
    if (pipe2(ends, O_CLOEXEC) < 0)
        return -1;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);

    const int error = posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ);

    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (!error)
        read_all(ends[0], output, size);
    close(ends[0]);
    if (error || waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
        return -1;
    return WEXITSTATUS(status);
}

bool system_line_value(const char *text, const char *prefix, char value[DOCTOR_VALUE_SIZE])
{
    const size_t skipped = strlen(prefix);

    value[0] = '\0';
    for (const char *line = text; *line;) {
        const size_t length = strcspn(line, "\n");

        if (strncmp(line, prefix, skipped) == 0) {
            snprintf(value, DOCTOR_VALUE_SIZE, "%.*s", (int)(length - skipped), line + skipped);
            return true;
        }
        line += length + (line[length] == '\n');
    }
    return false;
}

bool system_line_is(const char *text, const char *prefix, const char *rest)
{
    char value[DOCTOR_VALUE_SIZE];

    return system_line_value(text, prefix, value) && strcmp(value, rest) == 0;
}

/* Both files have lines of NAME:PASSWORD:ID. Finds the name, or else the id, that is wanted. */
static bool account_find(const struct doctor *doctor, const char *file, const char *wanted_name,
                         unsigned wanted_id, char name[DOCTOR_VALUE_SIZE])
{
    char path[PATH_MAX], *line = NULL;
    size_t size = 0;
    bool found = false;

    snprintf(path, sizeof(path), "%s/etc/%s", doctor->root, file);

    FILE *stream = fopen(path, "re");

    while (stream && !found && getline(&line, &size, stream) > 0) {
        char *rest = line;

        snprintf(name, DOCTOR_VALUE_SIZE, "%s", strsep(&rest, ":"));
        if (strsep(&rest, ":") && rest)
            found =
                wanted_name ? strcmp(name, wanted_name) == 0 : strtoul(rest, NULL, 10) == wanted_id;
    }
    free(line);
    if (stream)
        fclose(stream);
    if (!found)
        name[0] = '\0';
    return found;
}

bool system_has_account(const struct doctor *doctor, const char *file, const char *name)
{
    return account_find(doctor, file, name, 0, (char[DOCTOR_VALUE_SIZE]){0});
}

bool system_group_name(const struct doctor *doctor, unsigned id, char name[DOCTOR_VALUE_SIZE])
{
    return account_find(doctor, "group", NULL, id, name);
}
