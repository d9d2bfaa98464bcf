/*
 * An I2C adapter for LD_PRELOAD: every /dev/i2c-N accepts all that is written to it, and makes the
 * caller sleep for as long as that would take at 400 kHz.
 *
 * umockdev needs several round trips to another process for each message, which costs more CPU
 * than the frame that is being measured. This costs one sleep a transfer, as a real adapter does.
 */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common/util.h"

#define NODE_PREFIX "/dev/i2c-"
#define BIT_NS (SECOND / 400000)
#define BYTE_BITS 9  /* with the acknowledge */
#define FRAME_BITS 2 /* start and stop */
#define STATUS_DISPLAY_ON 0x06

static int adapter = -1;

/* With 64-bit file offsets this defines open64(), which is what oledd and Python call. */
int open(const char *file, int oflag, ...)
{
    const bool has_mode = (oflag & O_CREAT) || (oflag & O_TMPFILE) == O_TMPFILE;
    va_list arguments;

    va_start(arguments, oflag);
    const mode_t mode = has_mode ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);

    if (strncmp(file, NODE_PREFIX, strlen(NODE_PREFIX)) != 0)
        return openat(AT_FDCWD, file, oflag, mode);
    /* An adapter's interrupt has no slack, so neither may the sleep that stands in for it. */
    prctl(PR_SET_TIMERSLACK, 1UL);
    adapter = memfd_create("i2c", MFD_CLOEXEC);
    return adapter;
}

static void wire_occupy(int64_t messages, int64_t bytes)
{
    const int64_t bits = messages * (FRAME_BITS + BYTE_BITS) + bytes * BYTE_BITS;

    monotonic_sleep_until(monotonic_ns() + bits * BIT_NS);
}

static int adapter_rdwr(const struct i2c_rdwr_ioctl_data *request)
{
    int64_t bytes = 0;

    for (size_t i = 0; i < request->nmsgs; i++)
        bytes += request->msgs[i].len;
    wire_occupy(request->nmsgs, bytes);
    return (int)request->nmsgs;
}

/* The drivers write blocks and read the status byte, and use nothing else of SMBus. */
static int adapter_smbus(const struct i2c_smbus_ioctl_data *request)
{
    if (request->read_write == I2C_SMBUS_READ) {
        request->data->byte = STATUS_DISPLAY_ON;
        wire_occupy(2, 2);
    } else {
        wire_occupy(1, 1 + request->data->block[0]);
    }
    return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    if (fd != adapter)
        return (int)syscall(SYS_ioctl, fd, request, argument);
    switch (request) {
    case I2C_FUNCS:
        *(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
        return 0;
    case I2C_SLAVE:
        return 0;
    case I2C_RDWR:
        return adapter_rdwr(argument);
    case I2C_SMBUS:
        return adapter_smbus(argument);
    default:
        errno = ENOTTY;
        return -1;
    }
}
