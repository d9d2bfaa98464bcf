/* Moves bytes between the socket and its two buffers. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "libclient/handle.h"
#include "proto/util.h"

#define READ_SIZE 4096
#define REPLY_MAX ((size_t)64 << 20)

static size_t buffer_length(const struct buffer *buffer)
{
    return buffer->end - buffer->start;
}

/* Makes room for `size` bytes at the end. */
static bool buffer_reserve(struct buffer *buffer, size_t size)
{
    const size_t length = buffer_length(buffer);

    if (buffer->start > 0) {
        memmove(buffer->bytes, buffer->bytes + buffer->start, length);
        buffer->start = 0;
        buffer->end = length;
    }
    if (buffer->capacity - length >= size)
        return true;

    const size_t capacity = MAX(length + size, 2 * buffer->capacity);
    char *bytes = realloc(buffer->bytes, capacity);

    if (!bytes)
        return false;
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

/* A Unix socket's connect() blocks while the backlog is full, for as long as SO_SNDTIMEO allows. */
static int socket_connect(int fd, const struct sockaddr_un *address)
{
    const int64_t deadline = monotonic_ns() + DEFAULT_TIMEOUT_MS * MILLISECOND;

    for (int64_t left; (left = deadline - monotonic_ns()) >= MILLISECOND;) {
        const struct timeval limit = {.tv_sec = (time_t)(left / SECOND),
                                      .tv_usec = (suseconds_t)(left % SECOND / MICROSECOND)};

        if (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit)) < 0)
            return -errno;
        if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0)
            return 0;
        if (errno != EINTR && errno != EAGAIN)
            return -errno;
    }
    return -ETIMEDOUT;
}

int oled__wire_open(struct wire *wire, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t length = strlen(path);

    if (length == 0)
        return -ENOENT;
    if (length >= sizeof(address.sun_path))
        return -ENAMETOOLONG;
    memcpy(address.sun_path, path, length + 1);
    *wire = (struct wire){.fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    if (wire->fd < 0)
        return -errno;

    const int result = socket_connect(wire->fd, &address);

    if (result < 0)
        close(wire->fd);
    return result;
}

void oled__wire_close(struct wire *wire)
{
    close(wire->fd);
    free(wire->output.bytes);
    free(wire->input.bytes);
}

/* Returns how many bytes are done with. */
static ssize_t socket_send(int fd, struct iovec *parts, size_t count)
{
    const struct msghdr message = {.msg_iov = parts, .msg_iovlen = count};
    ssize_t sent = sendmsg(fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL);

    if (sent >= 0)
        return sent;
    if (errno == EAGAIN)
        return 0;
    if (errno != EPIPE && errno != ECONNRESET)
        return -errno;
    /* The daemon may have said why it hung up, so leave it to the reader to find the end. */
    sent = 0;
    for (size_t i = 0; i < count; i++)
        sent += (ssize_t)parts[i].iov_len;
    return sent;
}

/* As a rule the socket takes it all, and the pixels are never copied in this process. */
int oled__wire_send(struct wire *wire, const struct message *message)
{
    struct iovec parts[] = {
        {(void *)message->header, strlen(message->header)},
        {"\n", 1},
        {(void *)message->payload, message->payload_size},
    };
    struct buffer *output = &wire->output;
    const bool queued = buffer_length(output) > 0;
    const ssize_t sent = queued ? 0 : socket_send(wire->fd, parts, ARRAY_SIZE(parts));

    if (sent < 0)
        return (int)sent;
    for (size_t i = 0, done = (size_t)sent; i < ARRAY_SIZE(parts); i++) {
        const size_t skip = MIN(done, parts[i].iov_len);
        const size_t rest = parts[i].iov_len - skip;

        done -= skip;
        if (rest == 0)
            continue;
        if (!buffer_reserve(output, rest))
            return -ENOMEM;
        memcpy(output->bytes + output->end, (const char *)parts[i].iov_base + skip, rest);
        output->end += rest;
    }
    return 0;
}

int oled__wire_flush(struct wire *wire)
{
    struct buffer *output = &wire->output;

    while (buffer_length(output) > 0) {
        struct iovec rest = {output->bytes + output->start, buffer_length(output)};
        const ssize_t sent = socket_send(wire->fd, &rest, 1);

        if (sent <= 0)
            return (int)sent;
        output->start += (size_t)sent;
    }
    return 0;
}

size_t oled__wire_backlog(const struct wire *wire)
{
    return buffer_length(&wire->output);
}

static char *input_find_newline(const struct wire *wire)
{
    const struct buffer *input = &wire->input;
    const size_t rest = buffer_length(input) - wire->searched;

    return rest ? memchr(input->bytes + input->start + wire->searched, '\n', rest) : NULL;
}

bool oled__wire_has_line(const struct wire *wire)
{
    return input_find_newline(wire) != NULL;
}

static const char *input_take_line(struct wire *wire)
{
    struct buffer *input = &wire->input;
    char *end = input_find_newline(wire);

    wire->searched = end ? 0 : buffer_length(input);
    if (!end)
        return NULL;

    const char *line = input->bytes + input->start;

    *end = '\0';
    input->start += (size_t)(end - line) + 1;
    return line;
}

int oled__wire_receive(struct wire *wire, const char **line)
{
    struct buffer *input = &wire->input;

    while (!(*line = input_take_line(wire))) {
        if (buffer_length(input) > REPLY_MAX)
            return -EMSGSIZE;
        if (!buffer_reserve(input, READ_SIZE))
            return -ENOMEM;

        const ssize_t count =
            recv(wire->fd, input->bytes + input->end, input->capacity - input->end, MSG_DONTWAIT);

        if (count <= 0)
            return count == 0 ? -ECONNRESET : -errno;
        input->end += (size_t)count;
    }
    return 0;
}
