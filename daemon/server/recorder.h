/* Keeps a recording of the bus traffic in memory until a client fetches it. */
#ifndef DAEMON_SERVER_RECORDER_H
#define DAEMON_SERVER_RECORDER_H

struct recorder;

/* Returns NULL when out of memory. */
struct recorder *recorder_create(void);
void recorder_destroy(struct recorder *recorder);

/* Ends a running recording and keeps it. Call before its display is closed. */
void recorder_stop(struct recorder *recorder);

#endif
