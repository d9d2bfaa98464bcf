/* How full the disks are. */
#include <mntent.h>
#include <sys/statvfs.h>

#include "common/util.h"
#include "tools/dashboard/facts/facts.h"
#include "tools/dashboard/facts/root.h"

/* Folders whose mounts are not where anybody keeps files. */
static const char *const system_folders[] = {"/boot", "/efi", "/snap", "/var/lib/docker"};
/* These are always full. */
static const char *const read_only_types[] = {"squashfs", "iso9660", "udf", "erofs"};

struct mounts {
    struct config_names folders, devices; /* in pairs */
};

static bool folder_holds(const char *folder, const char *path)
{
    const size_t length = strlen(folder);

    return strncmp(path, folder, length) == 0 && (path[length] == '\0' || path[length] == '/');
}

/* Network shares are left to be named, because asking one whose server is away can hang. */
static bool mount_is_disk(const struct mntent *mount)
{
    for (size_t i = 0; i < ARRAY_SIZE(system_folders); i++)
        if (folder_holds(system_folders[i], mount->mnt_dir))
            return false;
    for (size_t i = 0; i < ARRAY_SIZE(read_only_types); i++)
        if (strcmp(read_only_types[i], mount->mnt_type) == 0)
            return false;
    return folder_holds("/dev", mount->mnt_fsname) || strcmp(mount->mnt_dir, "/") == 0;
}

/* A sandbox mounts parts of a disk again elsewhere. Each device keeps its shortest folder. */
static void mounts_add(struct mounts *mounts, const struct mntent *mount)
{
    size_t i = strcmp(mount->mnt_dir, "/") == 0 ? 0 : SIZE_MAX;

    for (size_t known = 0; i == SIZE_MAX && known < mounts->folders.count; known++)
        if (strcmp(mounts->devices.names[known], mount->mnt_fsname) == 0)
            i = known;
    if (i == SIZE_MAX && mounts->folders.count < CONFIG_MAX_NAMES)
        i = mounts->folders.count++;
    else if (i == SIZE_MAX || strlen(mount->mnt_dir) > strlen(mounts->folders.names[i]))
        return;
    snprintf(mounts->folders.names[i], CONFIG_PATH_SIZE, "%s", mount->mnt_dir);
    snprintf(mounts->devices.names[i], CONFIG_PATH_SIZE, "%s", mount->mnt_fsname);
}

/* "/" comes first. A later folder on its device can only be part of it. */
static void mounts_read(struct mounts *mounts, const char *root)
{
    FILE *stream = root_open(root, "/proc/mounts");
    char line[1024];
    struct mntent mount;

    *mounts = (struct mounts){.folders = {1, {"/"}}};
    if (!stream)
        return;
    while (getmntent_r(stream, &mount, line, sizeof(line)))
        if (mount_is_disk(&mount))
            mounts_add(mounts, &mount);
    fclose(stream);
}

/* The folder of a disk that is unplugged would report the disk that the folder is on. */
static bool folder_is_mounted(const char *root, const char *folder)
{
    FILE *stream = root_open(root, "/proc/mounts");
    bool found = strcmp(folder, "/") == 0;
    char line[1024];
    struct mntent mount;

    while (stream && !found && getmntent_r(stream, &mount, line, sizeof(line)))
        found = strcmp(mount.mnt_dir, folder) == 0;
    if (stream)
        fclose(stream);
    return found;
}

/* As df(1) has it, the blocks that only root may use count as neither used nor free. */
static struct usage usage_sample(const char *root, const char *folder)
{
    char path[PATH_MAX];
    struct statvfs info;

    if (!root_path(root, folder, path) || statvfs(path, &info) < 0)
        return (struct usage){0};

    const double used = (double)(info.f_blocks - info.f_bfree) * (double)info.f_frsize;

    return (struct usage){used, used + (double)info.f_bavail * (double)info.f_frsize};
}

void disks_sample(struct disks *disks, const char *root, const struct config_names *wanted)
{
    struct mounts mounts;

    if (wanted->count == 0) {
        mounts_read(&mounts, root);
        wanted = &mounts.folders;
    }
    disks->count = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        struct disk *disk = &disks->disks[disks->count];

        memcpy(disk->folder, wanted->names[i], sizeof(disk->folder));
        for (size_t end = strlen(disk->folder); end > 1 && disk->folder[end - 1] == '/';)
            disk->folder[--end] = '\0';
        if (wanted != &mounts.folders && !folder_is_mounted(root, disk->folder))
            continue;
        disk->usage = usage_sample(root, disk->folder);
        disks->count += disk->usage.total > 0;
    }
}
