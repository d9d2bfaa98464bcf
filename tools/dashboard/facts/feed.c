#include "tools/dashboard/facts/feed.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/util.h"

void feed_init(struct feed *feed, const struct config_own_page *page)
{
    feed->page = page;
    feed->fd = -1;
}

/*
 * The command gets a process group of its own, so that a whole pipeline can be ended. Its errors
 * go to the page with its output, as they would to a terminal. Returns 0 or an errno value.
 */
static int command_spawn(char *command, int output, pid_t *pid)
{
    char *const argv[] = {"sh", "-c", command, NULL};
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t none, all;

    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);

    const int error = posix_spawn(pid, "/bin/sh", &files, &attributes, argv, environ);

    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

/* Returns 0 or an errno value. */
static int feed_open(struct feed *feed)
{
    int ends[2];

    if (*feed->page->file) {
        feed->fd = open(feed->page->file, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
        return feed->fd < 0 ? errno : 0;
    }
    if (pipe2(ends, O_CLOEXEC) < 0)
        return errno;
    feed->fd = ends[0];
    fcntl(feed->fd, F_SETFL, O_NONBLOCK);

    const int error = command_spawn((char *)feed->page->command, ends[1], &feed->pid);

    close(ends[1]);
    return error;
}

static void feed_close(struct feed *feed)
{
    if (feed->fd >= 0)
        close(feed->fd);
    feed->fd = -1;
}

void feed_stop(struct feed *feed)
{
    if (feed->running && feed->pid > 0)
        kill(-feed->pid, SIGKILL);
    feed->running = false;
    feed_close(feed);
}

/* `problem` is "" if all went well. The log hears of it once, and not at each run. */
static void feed_finish(struct feed *feed, const char *problem)
{
    if (*problem && strcmp(problem, feed->problem) != 0)
        warnx("page %s: %s", feed->page->name, problem);
    feed_stop(feed);
    snprintf(feed->problem, sizeof(feed->problem), "%s", problem);
    feed->has_run = feed->has_news = true;
}

/* A file that is not there is like an empty one: its page is passed over until it is written. */
static void feed_start(struct feed *feed, int64_t now_ns)
{
    const int error = feed_open(feed);

    feed->running = true;
    feed->started_ns = now_ns;
    feed->length = 0;
    if (error)
        feed_finish(feed, error == ENOENT && *feed->page->file ? "" : strerror(error));
}

static void feed_read(struct feed *feed)
{
    while (feed->fd >= 0 && feed->length < FEED_MAX_BYTES) {
        const ssize_t length =
            read(feed->fd, feed->output + feed->length, FEED_MAX_BYTES - feed->length);

        if (length > 0)
            feed->length += (size_t)length;
        else if (length == 0)
            feed_close(feed);
        else if (errno == EAGAIN)
            return;
        else
            feed_finish(feed, strerror(errno));
    }
}

static void feed_progress(struct feed *feed, bool late)
{
    siginfo_t ended = {0};
    char problem[FEED_PROBLEM_SIZE] = "";

    /* The command stays unreaped until its group is killed, so that its id can't be reused. */
    if (feed->pid > 0)
        waitid(P_PID, (id_t)feed->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
    feed_read(feed);
    if (!feed->running)
        return;
    if (ended.si_pid && ended.si_status != 0)
        snprintf(problem, sizeof(problem), "%s %d",
                 ended.si_code == CLD_EXITED ? "Exit status" : "Ended by signal", ended.si_status);
    if (feed->length == FEED_MAX_BYTES)
        feed_finish(feed, "Too much text");
    else if (feed->pid > 0 ? ended.si_pid != 0 : feed->fd < 0)
        feed_finish(feed, problem);
    else if (late)
        feed_finish(feed, "Timed out");
}

static int64_t feed_after_ns(const struct feed *feed, double seconds)
{
    return feed->started_ns + llround(seconds * (double)SECOND);
}

int64_t feed_update(struct feed *feed, int64_t now_ns)
{
    if (!feed->running && feed->pid == 0 &&
        (!feed->has_run || now_ns >= feed_after_ns(feed, feed->page->every)))
        feed_start(feed, now_ns);
    if (feed->running)
        feed_progress(feed, now_ns >= feed_after_ns(feed, feed->page->timeout));
    if (feed->running)
        return feed_after_ns(feed, feed->page->timeout);
    /* A command that is stuck in the kernel outlasts SIGKILL. No second one starts beside it. */
    if (feed->pid > 0 && waitpid(feed->pid, NULL, WNOHANG) == 0)
        return INT64_MAX;
    feed->pid = 0;
    return feed_after_ns(feed, feed->page->every);
}
