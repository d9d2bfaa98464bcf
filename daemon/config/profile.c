#include "daemon/config/profile.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/util.h"

enum {
    FILE_MODE = 0644,
    FOLDER_MODE = 0755
};

static const char *absolute_from_environment(const char *name)
{
    const char *path = getenv(name);

    return path && path[0] == '/' ? path : NULL;
}

/* One user may run several panels, so the name tells the bus, and an address that isn't usual. */
static int locate_for_user(const struct bus_config *bus, char path[SETTING_TEXT_SIZE])
{
    const char *state = absolute_from_environment("XDG_STATE_HOME");
    const char *home = absolute_from_environment("HOME");
    const char *slash = strrchr(bus->device, '/');
    struct display_config usual;
    char address[8] = "";

    if (!state && !home)
        return 0;
    display_config_defaults(&usual);
    if (bus->address != usual.bus.address)
        snprintf(address, sizeof(address), "-%02x", bus->address);
    return snprintf(path, SETTING_TEXT_SIZE, "%s%s/oledd/%s%s.profile", state ? state : home,
                    state ? "" : "/.local/state", slash ? slash + 1 : bus->device, address);
}

void profile_locate(const struct config *config, char path[SETTING_TEXT_SIZE])
{
    const char *service = absolute_from_environment("STATE_DIRECTORY");
    int length;

    /* A run on the simulator must neither read nor replace a real panel's calibration. */
    if (config->profile[0] || strcmp(config->display.bus.device, "sim") == 0)
        length = snprintf(path, SETTING_TEXT_SIZE, "%s", config->profile);
    else if (service)
        length =
            snprintf(path, SETTING_TEXT_SIZE, "%.*s/profile", (int)strcspn(service, ":"), service);
    else
        length = locate_for_user(&config->display.bus, path);
    if (length <= 0 || length >= SETTING_TEXT_SIZE)
        path[0] = '\0';
}

static bool has_key(const struct settings *settings, const char *name)
{
    return settings->given & config_key_bit(settings_key(name));
}

/*
 * The setup of oledd 0.1.0 saved the mode that worked, along with a calibration. That says what
 * today's setup saves under `chip-confirmed` and `gray-modes`.
 */
static void carry_over_old_setup(struct settings *settings)
{
    static const char *const gray_modes[] = {"planes", "scanline", "overrun", "reg9a", "native"};
    const char *mode = settings->values.display.mode, *worked = "none";
    struct fault fault;

    if (!has_key(settings, "mode") || strcmp(mode, "auto") == 0 ||
        !has_key(settings, "mid-level") || !has_key(settings, "row-time-max") ||
        has_key(settings, "gray-modes") || has_key(settings, "chip-confirmed"))
        return;
    for (size_t i = 0; i < ARRAY_SIZE(gray_modes); i++)
        if (strcmp(mode, gray_modes[i]) == 0)
            worked = gray_modes[i];
    settings_set(settings, settings_key("gray-modes"), worked, &fault);
    settings_set(settings, settings_key("chip-confirmed"), "yes", &fault);
}

bool profile_load(struct settings *settings, const char *path, struct fault *fault)
{
    if (!settings_load(settings, path, true, fault))
        return fault->code == FAULT_NOT_FOUND;
    carry_over_old_setup(settings);
    return true;
}

/* Errors are ignored, because creating the file then fails and reports the cause. */
static void make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, FOLDER_MODE);
        *slash = '/';
    }
}

/* Closes the descriptor. Returns 0 or an errno. */
static int write_durably(const struct settings *settings, int fd)
{
    FILE *stream = fdopen(fd, "w");
    int error = 0;

    if (!stream) {
        close(fd);
        return ENOMEM;
    }
    fputs("# Written by oledd. The config file and flags override these settings.\n", stream);
    settings_write(settings, stream);
    if (fflush(stream) != 0 || fchmod(fd, FILE_MODE) < 0 || fsync(fd) < 0)
        error = errno;
    if (fclose(stream) != 0 && !error)
        error = errno;
    return error;
}

/* The rename has happened either way; this only hurries it to the disk. */
static void sync_folder(const char *folder)
{
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd < 0)
        return;
    fsync(fd);
    close(fd);
}

bool profile_write_draft(const struct settings *settings, const char *path,
                         struct profile_draft *draft, struct fault *fault)
{
    struct stat status;

    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return fault_set(fault, FAULT_SYSTEM, "can't save %s: it is not a regular file", path);
    snprintf(draft->path, sizeof(draft->path), "%s" PROFILE_DRAFT_SUFFIX, path);
    make_folders(draft->path);

    const int fd = mkostemp(draft->path, O_CLOEXEC);
    const int error = fd < 0 ? errno : write_durably(settings, fd);

    if (error && fd >= 0)
        profile_discard(draft);
    return !error || fault_set(fault, FAULT_SYSTEM, "can't save %s: %s", path, strerror(error));
}

bool profile_commit(struct profile_draft *draft, const char *path, struct fault *fault)
{
    if (rename(draft->path, path) < 0) {
        fault_set(fault, FAULT_SYSTEM, "can't save %s: %s", path, strerror(errno));
        profile_discard(draft);
        return false;
    }
    sync_folder(dirname(draft->path));
    return true;
}

void profile_discard(const struct profile_draft *draft)
{
    unlink(draft->path);
}
