#include "tests/support/lockstep.h"

#include <event2/event.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/server/server.h"

#define MAX_UNACCEPTED 256

static struct {
    struct rig *rig;
    char folder[32];
    struct sockaddr_un address;
    const char *setting;
    int event_fd;

    pthread_t thread;
    sem_t daemon_runs, test_runs;
    bool busy, ended, succeeded;
    struct fault fault;

    struct ucred peers[MAX_UNACCEPTED];
    size_t connected, accepted;
} lockstep;

int __real_event_base_loop(struct event_base *base, int flags);
int __wrap_event_base_loop(struct event_base *base, int flags);
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);
int __wrap_getsockopt(int fd, int level, int name, void *value, const socklen_t *size);
struct display *__wrap_display_open(const struct display_config *config, struct fault *fault);
int __wrap_display_fd(const struct display *display);
__typeof__(pthread_create) __real_pthread_create, __wrap_pthread_create;

/* Where the event loop would wait, the test runs. */
int __wrap_event_base_loop(struct event_base *base, int flags)
{
    lockstep.busy = flags & EVLOOP_NONBLOCK;
    sem_post(&lockstep.test_runs);
    sem_wait(&lockstep.daemon_runs);
    return __real_event_base_loop(base, flags | EVLOOP_NONBLOCK);
}

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
    (void)clock;
    *now = timespec_from_ns(lockstep.rig ? lockstep.rig->now_ns : 0);
    return 0;
}

/* The daemon asks only for SO_PEERCRED, once for each connection, in the order of their coming. */
int __wrap_getsockopt(int fd, int level, int name, void *value, const socklen_t *size)
{
    (void)fd, (void)level, (void)name;
    memcpy(value, &lockstep.peers[lockstep.accepted++ % MAX_UNACCEPTED], *size);
    return 0;
}

/* Their names on a 32-bit system with a 64-bit time_t. */
__typeof__(__wrap_clock_gettime) __wrap___clock_gettime64
    __attribute__((alias("__wrap_clock_gettime")));
__typeof__(__wrap_getsockopt) __wrap___getsockopt64 __attribute__((alias("__wrap_getsockopt")));

struct display *__wrap_display_open(const struct display_config *config, struct fault *fault)
{
    (void)config, (void)fault;
    return lockstep.rig->display;
}

/* It never fires: the rig dispatches after each step. */
int __wrap_display_fd(const struct display *display)
{
    (void)display;
    return lockstep.event_fd;
}

/* A font job would take real time, in which any amount of virtual time passes. So it runs at once.
 */
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument)
{
    (void)attributes;
    *thread = pthread_self();
    run(argument);
    return 0;
}

static void *run_daemon(void *unused)
{
    struct sources sources = {0};
    struct config config;
    char text[256];
    const int length = snprintf(text, sizeof(text), "bus = sim\nsocket = %s\n%s\n",
                                lockstep.address.sun_path, lockstep.setting);
    FILE *stream = fmemopen(text, (size_t)length, "r");

    lockstep.succeeded =
        settings_read(&sources.settings[SOURCE_FLAGS], stream, "test", false, &lockstep.fault) &&
        sources_resolve(&sources, &config, &lockstep.fault) &&
        server_run(&sources, &config, &lockstep.fault);
    fclose(stream);
    lockstep.ended = true;
    sem_post(&lockstep.test_runs);
    return unused;
}

static void wait_for_daemon(void)
{
    sem_wait(&lockstep.test_runs);
    if (lockstep.ended && !lockstep.succeeded)
        fail_msg("the daemon ended: %s", lockstep.fault.message);
}

struct rig *lockstep_start(const struct rig_setup *setup, const char *setting)
{
    /* After a failed test, that test's daemon is still waiting for its turn. */
    if (lockstep.rig)
        exit(EXIT_FAILURE);
    memset(&lockstep, 0, sizeof(lockstep));
    snprintf(lockstep.folder, sizeof(lockstep.folder), "/tmp/oledd-test-XXXXXX");
    assert_non_null(mkdtemp(lockstep.folder));
    lockstep.address.sun_family = AF_UNIX;
    snprintf(lockstep.address.sun_path, sizeof(lockstep.address.sun_path), "%s/socket",
             lockstep.folder);
    lockstep.rig = rig_open(setup);
    lockstep.setting = setting ? setting : "";
    lockstep.event_fd = eventfd(0, 0);
    sem_init(&lockstep.daemon_runs, 0, 0);
    sem_init(&lockstep.test_runs, 0, 0);
    assert_int_equal(__real_pthread_create(&lockstep.thread, NULL, run_daemon, NULL), 0);
    wait_for_daemon();
    return lockstep.rig;
}

bool lockstep_turn(void)
{
    sem_post(&lockstep.daemon_runs);
    wait_for_daemon();
    return lockstep.busy;
}

void lockstep_stop(void)
{
    /* The daemon has blocked the signal, and reads it from a signalfd. */
    pthread_kill(lockstep.thread, SIGINT);
    while (!lockstep.ended)
        lockstep_turn();
    pthread_join(lockstep.thread, NULL);
    lockstep.rig->display = NULL;
    rig_close(lockstep.rig);
    lockstep.rig = NULL;
    close(lockstep.event_fd);
    rmdir(lockstep.folder);
}

int lockstep_connect(pid_t process, uid_t user)
{
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);

    assert_int_equal(connect(fd, (struct sockaddr *)&lockstep.address, sizeof(lockstep.address)),
                     0);
    lockstep.peers[lockstep.connected++ % MAX_UNACCEPTED] = (struct ucred){process, user, 0};
    return fd;
}
