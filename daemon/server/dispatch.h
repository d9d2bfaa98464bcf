/* From a request to its handler, and from there to the reply. */
#ifndef DAEMON_SERVER_DISPATCH_H
#define DAEMON_SERVER_DISPATCH_H

struct client;

/* Serves the next request of a client that is ready, and leaves the client in its next state. */
void dispatch_next(struct client *client);

#endif
