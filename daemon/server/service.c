#include "daemon/server/service.h"

#include <errno.h>
#include <event2/event.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "common/util.h"
#include "daemon/log.h"
#include "daemon/server/listener.h"
#include "daemon/server/reconfigure.h"
#include "daemon/server/server.h"

enum {
    CHECKS_PER_WATCHDOG_PERIOD = 4
};

struct service {
    struct server *server;
    int signal_fd;
    struct event *signalled, *watchdog;
    uint64_t heartbeat;
};

void service_announce(struct service *service)
{
    const struct server *server = service->server;
    const char *bus = server->running.display.bus.device;
    struct display_status status;

    display_status(server->display, &status);
    log_info("%s on %s in mode %s; listening on %s", status.panel, bus,
             status.automatic ? MODE_AUTO : status.mode, listener_path(server->listener));
    sd_notifyf(false, "READY=1\nSTATUS=%s on %s", status.panel, bus);
}

static void reload(struct service *service)
{
    struct fault fault;

    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, monotonic_ns() / MICROSECOND);
    if (reconfigure_reload(service->server, &fault)) {
        log_info("reloaded");
        service_announce(service);
    } else if (service->server->display) {
        log_error("not reloaded, the old settings stay: %s", fault.message);
        sd_notify(false, "READY=1\nSTATUS=The last reload failed; the old settings stay");
    }
}

static void on_signal(evutil_socket_t fd, short what, void *context)
{
    struct service *service = context;
    struct signalfd_siginfo signal;

    (void)what;
    if (read(fd, &signal, sizeof(signal)) != sizeof(signal))
        return;
    if (signal.ssi_signo == SIGHUP) {
        reload(service);
    } else {
        sd_notify(false, "STOPPING=1");
        service->server->stopping = true;
    }
    /* A reload may have replaced or closed the display, so skip the callbacks still pending. */
    event_base_loopbreak(service->server->base);
}

/* The heartbeat restarts when the display is reopened, so test for a change, not a rise. */
static void on_watchdog(evutil_socket_t fd, short what, void *context)
{
    struct service *service = context;
    const uint64_t heartbeat = display_heartbeat(service->server->display);

    (void)fd, (void)what;
    if (heartbeat != service->heartbeat)
        sd_notify(false, "WATCHDOG=1");
    service->heartbeat = heartbeat;
}

static bool start_watchdog(struct service *service)
{
    uint64_t period_us;

    if (sd_watchdog_enabled(false, &period_us) <= 0)
        return true;

    const uint64_t step_us = period_us / CHECKS_PER_WATCHDOG_PERIOD;
    const struct timeval step = {(time_t)(step_us / 1000000), (suseconds_t)(step_us % 1000000)};

    service->watchdog = event_new(service->server->base, -1, EV_PERSIST, on_watchdog, service);
    return service->watchdog && event_add(service->watchdog, &step) == 0;
}

/* With a signalfd no handler ever runs on the refresh thread or interrupts a transfer. */
static bool catch_signals(struct service *service)
{
    sigset_t signals;

    signal(SIGPIPE, SIG_IGN);
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    service->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    if (service->signal_fd < 0)
        return false;
    service->signalled = event_new(service->server->base, service->signal_fd, EV_READ | EV_PERSIST,
                                   on_signal, service);
    return service->signalled && event_add(service->signalled, NULL) == 0;
}

struct service *service_create(struct server *server, struct fault *fault)
{
    struct service *service = malloc(sizeof(*service));

    if (service) {
        *service = (struct service){.server = server, .signal_fd = -1};
        if (catch_signals(service) && start_watchdog(service))
            return service;
    }
    fault_set(fault, FAULT_SYSTEM, "can't watch for signals: %s", strerror(errno));
    service_destroy(service);
    return NULL;
}

void service_destroy(struct service *service)
{
    if (!service)
        return;
    if (service->signalled)
        event_free(service->signalled);
    if (service->watchdog)
        event_free(service->watchdog);
    if (service->signal_fd >= 0)
        close(service->signal_fd);
    free(service);
}
