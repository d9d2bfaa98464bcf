/* Preloaded, it makes stat() hang under $HUNG_FOLDER for as long as the file $HUNG_WHILE exists. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int stat(const char *restrict file, struct stat *restrict buf)
{
    const char *folder = getenv("HUNG_FOLDER"), *flag = getenv("HUNG_WHILE");

    while (folder && flag && strncmp(file, folder, strlen(folder)) == 0 && access(flag, F_OK) == 0)
        usleep(1000);
    return fstatat(AT_FDCWD, file, buf, 0);
}
