/* The limits that clients share. Whoever takes the most gives way, not whoever comes last. */
#ifndef DAEMON_SERVER_CROWD_H
#define DAEMON_SERVER_CROWD_H

struct client;
struct server;

/* Begins a turn, in which each process gets one slice of time, however many connections it has. */
void crowd_serve(struct server *server);

/* Call for each new client. Beyond the limit it closes one, which may be the newcomer. */
void crowd_limit_clients(struct client *newcomer);

/* Beyond the limit, the largest unfinished request is refused. */
void crowd_limit_buffers(struct server *server);

#endif
