/* From a request to its handler, and from there to the reply. */
#ifndef DAEMON_SERVER_DISPATCH_H
#define DAEMON_SERVER_DISPATCH_H

struct client;
struct message;

/* Answers the message, now or through the client's hold. */
void dispatch_message(struct client *client, const struct message *message);

#endif
