/*
 * liboled in your own poll() loop: shows the newest line of standard input, and never blocks on the
 * panel. Lines that come faster than the glass can show them are skipped.
 *
 *     ping localhost | ./event_loop
 */
#include <errno.h>
#include <oled.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct viewer {
    char partial[256]; /* the line being read */
    size_t length;
    char newest[256];
    bool fresh; /* `newest` has not been sent */
    bool busy;  /* a line is on its way to the glass */
};

static void on_reply(struct oled *oled, int ticket, int result, void *data)
{
    struct viewer *viewer = data;

    viewer->busy = false;
    if (result < 0)
        fprintf(stderr, "request %d: %s\n", ticket, oled_error_message(oled));
}

static void line_finish(struct viewer *viewer)
{
    snprintf(viewer->newest, sizeof(viewer->newest), "%.*s", (int)viewer->length, viewer->partial);
    viewer->length = 0;
    viewer->fresh = true;
}

/* False at the end of the input. */
static bool input_read(struct viewer *viewer)
{
    char bytes[4096];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof(bytes));

    for (ssize_t i = 0; i < count; i++) {
        if (bytes[i] == '\n')
            line_finish(viewer);
        else if (viewer->length < sizeof(viewer->partial) - 1)
            viewer->partial[viewer->length++] = bytes[i];
    }
    if (count <= 0 && viewer->length > 0)
        line_finish(viewer);
    return count > 0;
}

static const char *loop_run(struct oled *oled, struct viewer *viewer)
{
    struct pollfd watches[] = {{.fd = STDIN_FILENO, .events = POLLIN}, {.fd = oled_get_fd(oled)}};

    while (watches[0].fd >= 0 || viewer->busy) {
        watches[1].events = oled_get_events(oled);
        if (poll(watches, 2, -1) < 0)
            return strerror(errno);
        if (watches[0].revents && !input_read(viewer))
            watches[0].fd = -1;
        if (watches[1].revents && oled_dispatch(oled) < 0)
            return oled_error_message(oled);
        if (!viewer->fresh || viewer->busy)
            continue;
        if (oled_text(oled, viewer->newest, NULL, OLED_CLEAR | OLED_WAIT | OLED_ASYNC) < 0)
            return oled_error_message(oled);
        viewer->fresh = false;
        viewer->busy = true;
    }
    return NULL;
}

int main(void)
{
    struct viewer viewer = {0};
    struct oled *oled = oled_connect(NULL);

    if (!oled) {
        perror(oled_default_socket());
        return 1;
    }
    oled_set_reply_handler(oled, on_reply, &viewer);

    const char *error = loop_run(oled, &viewer);

    if (error)
        fprintf(stderr, "%s\n", error);
    oled_disconnect(oled);
    return error != NULL;
}
