/* What the machine says about itself. A number that it does not give is NAN. */
#ifndef TOOLS_DASHBOARD_FACTS_FACTS_H
#define TOOLS_DASHBOARD_FACTS_FACTS_H

#include <net/if.h>
#include <netinet/in.h>
#include <stdint.h>

#include "tools/dashboard/config/config.h"
#include "tools/dashboard/facts/history.h"

/* In bytes. A total of 0 means that it is unknown. */
struct usage {
    double used, total;
};

struct system {
    char host[65];
    struct history cpu; /* in percent; empty if unknown */
    double celsius;
    bool low_voltage;
    struct usage memory;
    double uptime; /* seconds */

    double busy_ticks, all_ticks; /* at the last sample */
    /* The files of the sensors, below the root; "" for none. */
    char thermometer[CONFIG_PATH_SIZE], voltage_alarm[CONFIG_PATH_SIZE];
};

struct disks {
    size_t count;
    struct disk {
        char folder[CONFIG_PATH_SIZE];
        struct usage usage;
    } disks[CONFIG_MAX_NAMES];
};

struct interface {
    char name[IF_NAMESIZE];
    char ipv4[INET6_ADDRSTRLEN], ipv6[INET6_ADDRSTRLEN]; /* "" for none */
    bool wireless;
    double signal_dbm;
    struct history down, up; /* bytes a second */

    double received, sent; /* at the last sample */
};

struct network {
    size_t count;
    struct interface interfaces[CONFIG_MAX_NAMES]; /* the one to tell people of comes first */
    int64_t sampled_ns;
};

/* Each starts zeroed. */
struct facts {
    struct system system;
    struct disks disks;
    struct network network;
};

/* Call now and then: a sensor's driver may load after the dashboard has started. */
void system_find_sensors(struct system *system, const char *root);
void system_sample(struct system *system, const char *root);

void disks_sample(struct disks *disks, const char *root, const struct config_names *wanted);

void network_sample(struct network *network, const char *root, const struct config_names *wanted,
                    int64_t now_ns);

/* The IPv4 address, else the IPv6 one, else "". */
const char *interface_address(const struct interface *interface);

#endif
