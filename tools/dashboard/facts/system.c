/* The host's name, processor, temperature and memory. */
#include <glob.h>
#include <math.h>
#include <stdlib.h>

#include "common/util.h"
#include "tools/dashboard/facts/facts.h"
#include "tools/dashboard/facts/root.h"

#define ZONES "/sys/class/thermal/thermal_zone*/type"
#define MONITORS "/sys/class/hwmon/hwmon*/name"

/* The columns of the first line of /proc/stat. Those after them are counted within `user`. */
enum {
    TICKS_IDLE = 3,
    TICKS_IOWAIT = 4,
    TICKS_COLUMNS = 8,
};

struct sensor {
    const char *names; /* a pattern for the files that name the sensors of a class */
    const char *name;  /* how the wanted one's name starts */
    const char *value; /* the file beside that one */
};

/* The processor's own, best first. Other zones may be a battery's or a Wi-Fi card's. */
static const struct sensor thermometers[] = {
    {ZONES, "cpu", "temp"},
    {ZONES, "soc", "temp"},
    {ZONES, "x86_pkg_temp", "temp"},
    {MONITORS, "coretemp", "temp1_input"},
    {MONITORS, "k10temp", "temp1_input"},
    {"/sys/class/thermal/thermal_zone0/type", "", "temp"},
};
static const struct sensor voltage_alarm = {MONITORS, "rpi_volt", "in0_lcrit_alarm"};

static bool sensor_find(const char *root, const struct sensor *sensor, char path[CONFIG_PATH_SIZE])
{
    char pattern[PATH_MAX], name[32];
    glob_t files;

    *path = '\0';
    if (!root_path(root, sensor->names, pattern) || glob(pattern, 0, NULL, &files) != 0)
        return false;
    for (size_t i = 0; i < files.gl_pathc && !*path; i++) {
        const char *file = files.gl_pathv[i] + strlen(root);

        root_read(root, file, name, sizeof(name));
        if (strncmp(name, sensor->name, strlen(sensor->name)) == 0)
            snprintf(path, CONFIG_PATH_SIZE, "%.*s/%s", (int)(strrchr(file, '/') - file), file,
                     sensor->value);
    }
    globfree(&files);
    return *path;
}

void system_find_sensors(struct system *system, const char *root)
{
    for (size_t i = 0; i < ARRAY_SIZE(thermometers); i++)
        if (sensor_find(root, &thermometers[i], system->thermometer))
            break;
    sensor_find(root, &voltage_alarm, system->voltage_alarm);
}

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
    system->celsius =
        *system->thermometer ? root_read_number(root, system->thermometer) / 1000 : NAN;
    system->low_voltage =
        *system->voltage_alarm && root_read_number(root, system->voltage_alarm) > 0;
}
