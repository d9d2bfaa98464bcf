/* The real host of the refresh loop: a SCHED_FIFO thread on the monotonic clock. */
#ifndef DAEMON_REFRESH_THREAD_H
#define DAEMON_REFRESH_THREAD_H

#include <pthread.h>
#include <semaphore.h>

#include "daemon/refresh/refresh.h"

struct thread {
    struct host host;
    struct refresh *refresh; /* NULL until started */
    pthread_t id;
    sem_t woken;
    int event_fd; /* readable after a notification */
    bool realtime;
};

/* Returns NULL with a fault. */
struct thread *thread_create(struct fault *fault);
/* If the priority or the memory lock is refused, this logs how to get it and carries on. */
bool thread_start(struct thread *thread, struct refresh *refresh, int priority,
                  struct fault *fault);
/* Lets a started loop finish its cycle and turn the panel off. */
void thread_destroy(struct thread *thread);
void thread_clear_event(struct thread *thread);

#endif
