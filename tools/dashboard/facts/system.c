#include "tools/dashboard/facts/system.h"

#include <math.h>
#include <stdlib.h>

#include "common/util.h"
#include "tools/dashboard/facts/root.h"

/* The columns of the first line of /proc/stat. Those after them are counted within `user`. */
enum {
    TICKS_IDLE = 3,
    TICKS_IOWAIT = 4,
    TICKS_COLUMNS = 8,
};

/* The first sample is the mean since boot. */
static void cpu_sample(struct system *system, const char *root)
{
    char text[256];
    char *at = text + strlen("cpu");
    double busy = 0, all = 0;

    if (!root_read(root, "/proc/stat", text, sizeof(text)) || strncmp(text, "cpu ", 4) != 0)
        return;
    for (int column = 0; column < TICKS_COLUMNS; column++) {
        const double ticks = strtod(at, &at);

        all += ticks;
        busy += column == TICKS_IDLE || column == TICKS_IOWAIT ? 0 : ticks;
    }
    if (all > system->all_ticks) {
        const double percent = 100 * (busy - system->busy_ticks) / (all - system->all_ticks);

        history_add(&system->cpu, CLAMP(percent, 0, 100));
    }
    system->busy_ticks = busy;
    system->all_ticks = all;
}

static double meminfo_bytes(const char *text, const char *label)
{
    const char *line = strstr(text, label);

    return line ? strtod(line + strlen(label), NULL) * 1024 : NAN;
}

/* What the kernel could free at once, such as its cache of files, is not counted as used. */
static struct usage memory_sample(const char *root)
{
    char text[256];

    root_read(root, "/proc/meminfo", text, sizeof(text));

    const double total = meminfo_bytes(text, "MemTotal:");
    const double used = total - meminfo_bytes(text, "MemAvailable:");

    return isnan(used) ? (struct usage){0} : (struct usage){used, total};
}

void system_sample(struct system *system, const char *root)
{
    root_read(root, "/proc/sys/kernel/hostname", system->host, sizeof(system->host));
    system->host[strcspn(system->host, ".")] = '\0';
    cpu_sample(system, root);
    system->memory = memory_sample(root);
    system->uptime = root_read_number(root, "/proc/uptime");
}
