/* By which interfaces and addresses this machine is reached. */
#ifndef TOOLS_DASHBOARD_FACTS_ADDRESSES_H
#define TOOLS_DASHBOARD_FACTS_ADDRESSES_H

#include <net/if.h>
#include <netinet/in.h>

#include "tools/dashboard/config/config.h"

/* An interface, with the best of its addresses. Each is "" if it has none. */
struct link {
    char name[IF_NAMESIZE];
    char address[INET6_ADDRSTRLEN];
    char ipv6[INET6_ADDRSTRLEN]; /* if `address` is an IPv4 one */
};

/* Gives those that are wanted, or else those worth showing with the LAN's first, and their count.
 */
size_t links_find(struct link links[CONFIG_MAX_NAMES], const char *root,
                  const struct config_names *wanted);

#endif
