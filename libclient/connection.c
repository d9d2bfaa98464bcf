/* Moves bytes between the socket and its two buffers. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/util.h"
#include "libclient/handle.h"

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

int oled__connection_open(struct connection *connection, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t length = strlen(path);

    if (length == 0)
        return -ENOENT;
    if (length >= sizeof(address.sun_path))
        return -ENAMETOOLONG;
    memcpy(address.sun_path, path, length + 1);
    *connection = (struct connection){.fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    if (connection->fd < 0)
        return -errno;

    const int result = socket_connect(connection->fd, &address);

    if (result < 0)
        close(connection->fd);
    return result;
}

void oled__connection_close(struct connection *connection)
{
    close(connection->fd);
    free(connection->output.bytes);
    free(connection->input.bytes);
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
int oled__connection_send(struct connection *connection, const struct message *message)
{
    struct iovec parts[] = {
        {(void *)message->header, strlen(message->header)},
        {"\n", 1},
        {(void *)message->payload, message->payload_size},
    };
    struct buffer *output = &connection->output;
    const bool queued = buffer_length(output) > 0;
    const ssize_t sent = queued ? 0 : socket_send(connection->fd, parts, ARRAY_SIZE(parts));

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

int oled__connection_flush(struct connection *connection)
{
    struct buffer *output = &connection->output;

    while (buffer_length(output) > 0) {
        struct iovec rest = {output->bytes + output->start, buffer_length(output)};
        const ssize_t sent = socket_send(connection->fd, &rest, 1);

        if (sent <= 0)
            return (int)sent;
        output->start += (size_t)sent;
    }
    return 0;
}

size_t oled__connection_backlog(const struct connection *connection)
{
    return buffer_length(&connection->output);
}

static char *input_find_newline(const struct connection *connection)
{
    const struct buffer *input = &connection->input;
    const size_t rest = buffer_length(input) - connection->searched;

    return rest ? memchr(input->bytes + input->start + connection->searched, '\n', rest) : NULL;
}

bool oled__connection_has_line(const struct connection *connection)
{
    return input_find_newline(connection) != NULL;
}

static const char *input_take_line(struct connection *connection)
{
    struct buffer *input = &connection->input;
    char *end = input_find_newline(connection);

    connection->searched = end ? 0 : buffer_length(input);
    if (!end)
        return NULL;

    const char *line = input->bytes + input->start;

    *end = '\0';
    input->start += (size_t)(end - line) + 1;
    return line;
}

int oled__connection_receive(struct connection *connection, const char **line)
{
    struct buffer *input = &connection->input;

    while (!(*line = input_take_line(connection))) {
        if (buffer_length(input) > REPLY_MAX)
            return -EMSGSIZE;
        if (!buffer_reserve(input, READ_SIZE))
            return -ENOMEM;

        const ssize_t count = recv(connection->fd, input->bytes + input->end,
                                   input->capacity - input->end, MSG_DONTWAIT);

        if (count <= 0)
            return count == 0 ? -ECONNRESET : -errno;
        input->end += (size_t)count;
    }
    return 0;
}
