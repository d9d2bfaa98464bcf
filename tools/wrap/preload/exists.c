/* For programs that look for the node before they open it: if it is missing, they find /dev/null.
 */
#include <fcntl.h>

#include "tools/wrap/preload/interpose.h"
#include "tools/wrap/preload/node.h"

/* The body of each function: `call` is tried with the program's path, then with the stand-in. */
#define LOOK_UP(folder, call)                            \
    {                                                    \
        const int result = call;                         \
                                                         \
        if (result == 0 || !node_has_path(folder, path)) \
            return result;                               \
        path = NODE_STAND_IN;                            \
        return call;                                     \
    }

/* The layout of `info` differs from name to name, and is of no concern here. */
#define STAT(name) \
    INTERPOSE(int, name, const char *path, void *info) LOOK_UP(AT_FDCWD, next_##name()(path, info))
#define STAT_AT(name)                                                         \
    INTERPOSE(int, name, int folder, const char *path, void *info, int flags) \
    LOOK_UP(folder, next_##name()(folder, path, info, flags))

/* clang-format off */
INTERPOSE(int, access, const char *path, int mode)
    LOOK_UP(AT_FDCWD, next_access()(path, mode))
INTERPOSE(int, faccessat, int folder, const char *path, int mode, int flags)
    LOOK_UP(folder, next_faccessat()(folder, path, mode, flags))
INTERPOSE(int, statx, int folder, const char *path, int flags, unsigned mask, void *info)
    LOOK_UP(folder, next_statx()(folder, path, flags, mask, info))

/* Before 2.33, glibc's headers turned these into calls of other functions. */
#if __GLIBC_PREREQ(2, 33)
STAT(stat)
STAT(stat64)
STAT_AT(fstatat)
STAT_AT(fstatat64)
#endif

#if HAS_TIME64_NAMES
STAT(__stat64_time64)
STAT_AT(__fstatat64_time64)
#endif
