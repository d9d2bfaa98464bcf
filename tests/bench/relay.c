/*
 * The least that a client and a daemon with a real-time thread can cost on this machine. A frame
 * goes through a socket to another process, whose second thread sleeps through a short transfer
 * and answers. Nobody looks at the pixels. It is driven like push.c, and reports the CPU of both.
 */
#include <err.h>
#include <inttypes.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/cpu_clock.h"

#define PRIORITY 50
#define TRANSFER_NS (3 * MILLISECOND / 2)

static uint8_t frame[128 * 64];
static sem_t frame_ready;

static void *refresh_run(void *argument)
{
    const int *fd = argument;

    /* Where this is refused, it is for oledd too. */
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){PRIORITY});
    do {
        sem_wait(&frame_ready);
        monotonic_sleep_until(monotonic_ns() + TRANSFER_NS);
    } while (write(*fd, "", 1) == 1);
    return NULL;
}

static _Noreturn void daemon_run(int fd)
{
    pthread_t refresh;

    sem_init(&frame_ready, 0, 0);
    if (pthread_create(&refresh, NULL, refresh_run, &fd) != 0)
        errx(EXIT_FAILURE, "can't start a thread");
    while (read(fd, frame, sizeof(frame)) > 0)
        sem_post(&frame_ready);
    _exit(EXIT_SUCCESS);
}

static void client_run(int fd, clockid_t daemon_clock)
{
    for (int64_t daemon_before_ns = 0; getchar() == '\n';) {
        const int64_t start_ns = monotonic_ns();
        const int64_t start_cpu_ns = cpu_clock_ns(CLOCK_THREAD_CPUTIME_ID);

        if (write(fd, frame, sizeof(frame)) < 0 || read(fd, frame, 1) != 1)
            errx(EXIT_FAILURE, "the other process has gone");

        const int64_t used_ns = cpu_clock_ns(CLOCK_THREAD_CPUTIME_ID) - start_cpu_ns;
        const int64_t daemon_ns = cpu_clock_ns(daemon_clock);

        printf("%" PRId64 " %" PRId64 "\n", used_ns + daemon_ns - daemon_before_ns,
               monotonic_ns() - start_ns);
        fflush(stdout);
        daemon_before_ns = daemon_ns;
    }
}

int main(void)
{
    clockid_t daemon_clock;
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) < 0)
        err(EXIT_FAILURE, "socketpair");

    const pid_t daemon = fork();

    if (daemon < 0)
        err(EXIT_FAILURE, "fork");
    if (daemon == 0) {
        close(ends[0]);
        daemon_run(ends[1]);
    }
    close(ends[1]);
    if (clock_getcpuclockid(daemon, &daemon_clock) != 0)
        errx(EXIT_FAILURE, "can't read the other process's CPU time");
    client_run(ends[0], daemon_clock);
    close(ends[0]);
    return waitpid(daemon, NULL, 0) == daemon ? EXIT_SUCCESS : EXIT_FAILURE;
}
