/* The interfaces: their addresses, traffic and Wi-Fi signal. Nothing here sends a packet. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <math.h>
#include <stdlib.h>

#include "common/util.h"
#include "tools/dashboard/facts/facts.h"
#include "tools/dashboard/facts/root.h"

/* The columns of /proc/net/dev and /proc/net/wireless, after the name. */
enum {
    DEV_RECEIVED = 0,
    DEV_SENT = 8,
    WIRELESS_LEVEL = 2,
    COLUMNS = 9,
};

/* How the names start of interfaces that lead only to this machine's own containers and guests. */
static const char *const inner_prefixes[] = {"docker", "br-", "veth",   "virbr",
                                             "lxc",    "cni", "podman", "flannel"};

const char *interface_address(const struct interface *interface)
{
    return *interface->ipv4 ? interface->ipv4 : interface->ipv6;
}

static bool is_connected(const struct ifaddrs *entry)
{
    return entry->ifa_addr && (entry->ifa_flags & IFF_RUNNING);
}

/* Link-local IPv6 addresses are left out: every interface has one, and nobody types it. */
static bool address_format(const struct ifaddrs *entry, int family, char text[INET6_ADDRSTRLEN])
{
    const struct sockaddr_in *ipv4 = (const void *)entry->ifa_addr;
    const struct sockaddr_in6 *ipv6 = (const void *)entry->ifa_addr;

    if (!is_connected(entry) || entry->ifa_addr->sa_family != family)
        return false;
    if (family == AF_INET)
        return inet_ntop(family, &ipv4->sin_addr, text, INET6_ADDRSTRLEN);
    return !IN6_IS_ADDR_LINKLOCAL(&ipv6->sin6_addr) &&
           inet_ntop(family, &ipv6->sin6_addr, text, INET6_ADDRSTRLEN);
}

static void address_find(const struct ifaddrs *entries, const char *name, int family,
                         char text[INET6_ADDRSTRLEN])
{
    *text = '\0';
    for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next)
        if (strcmp(entry->ifa_name, name) == 0 && address_format(entry, family, text))
            return;
}

/* Finds the line "NAME: 1 2 3" of a table, and reads its numbers. */
static bool table_read(const char *root, const char *path, const char *name,
                       double numbers[COLUMNS])
{
    FILE *stream = root_open(root, path);
    char line[512];
    bool found = false;

    while (stream && !found && fgets(line, sizeof(line), stream)) {
        char *rest = line + strspn(line, " ");

        found = strcmp(strsep(&rest, ":"), name) == 0 && rest;
        for (int i = 0; found && i < COLUMNS; i++)
            numbers[i] = strtod(rest, &rest);
    }
    if (stream)
        fclose(stream);
    return found;
}

/* The interface of the default route with the least metric, or "". */
static void route_find_default(const char *root, char name[IF_NAMESIZE])
{
    FILE *stream = root_open(root, "/proc/net/route");
    char line[256], via[IF_NAMESIZE], metric[16], mask[16];
    double least = HUGE_VAL;

    *name = '\0';
    while (stream && fgets(line, sizeof(line), stream)) {
        if (sscanf(line, "%15s %*s %*s %*s %*s %*s %15s %15s", via, metric, mask) == 3 &&
            strcmp(mask, "00000000") == 0 && strtod(metric, NULL) < least) {
            least = strtod(metric, NULL);
            memcpy(name, via, sizeof(via));
        }
    }
    if (stream)
        fclose(stream);
}

static bool is_worth_showing(const struct ifaddrs *entry)
{
    char unused[INET6_ADDRSTRLEN];

    for (size_t i = 0; i < ARRAY_SIZE(inner_prefixes); i++)
        if (strncmp(entry->ifa_name, inner_prefixes[i], strlen(inner_prefixes[i])) == 0)
            return false;
    return !(entry->ifa_flags & IFF_LOOPBACK) &&
           (address_format(entry, AF_INET, unused) || address_format(entry, AF_INET6, unused));
}

static void names_append(struct config_names *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->names[i], name) == 0)
            return;
    if (names->count < CONFIG_MAX_NAMES)
        snprintf(names->names[names->count++], CONFIG_PATH_SIZE, "%s", name);
}

/* Those that have an address, with the default route's first. */
static void names_choose(struct config_names *names, const char *root,
                         const struct ifaddrs *entries)
{
    char first[IF_NAMESIZE];

    route_find_default(root, first);
    for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next)
        if (strcmp(entry->ifa_name, first) == 0 && is_worth_showing(entry))
            names_append(names, first);
    for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next)
        if (is_worth_showing(entry))
            names_append(names, entry->ifa_name);
}

/* A counter that went back has wrapped or was reset, and gives no rate for that interval. */
static void rate_add(struct history *rates, double *counter, double now, double seconds)
{
    if (now >= *counter && seconds > 0)
        history_add(rates, (now - *counter) / seconds);
    *counter = now;
}

/* False if the machine has no such interface. */
static bool interface_sample(struct interface *interface, const char *root,
                             const struct ifaddrs *entries, double seconds)
{
    double numbers[COLUMNS];

    if (!table_read(root, "/proc/net/dev", interface->name, numbers))
        return false;
    rate_add(&interface->down, &interface->received, numbers[DEV_RECEIVED], seconds);
    rate_add(&interface->up, &interface->sent, numbers[DEV_SENT], seconds);
    address_find(entries, interface->name, AF_INET, interface->ipv4);
    address_find(entries, interface->name, AF_INET6, interface->ipv6);

    const bool listed = table_read(root, "/proc/net/wireless", interface->name, numbers);

    /* A driver that has no reading gives 0 or -256. */
    interface->signal_dbm = listed && numbers[WIRELESS_LEVEL] < 0 && numbers[WIRELESS_LEVEL] > -256
                                ? numbers[WIRELESS_LEVEL]
                                : NAN;
    interface->wireless = listed || strncmp(interface->name, "wl", 2) == 0;
    return true;
}

void network_sample(struct network *network, const char *root, const struct config_names *wanted,
                    int64_t now_ns)
{
    const struct network before = *network;
    struct config_names names = *wanted;
    struct ifaddrs *entries;

    if (getifaddrs(&entries) < 0)
        entries = NULL;
    if (names.count == 0)
        names_choose(&names, root, entries);
    network->count = 0;
    network->sampled_ns = now_ns;
    for (size_t i = 0; i < names.count; i++) {
        struct interface *interface = &network->interfaces[network->count];

        *interface = (struct interface){.received = HUGE_VAL, .sent = HUGE_VAL};
        snprintf(interface->name, sizeof(interface->name), "%.*s", IF_NAMESIZE - 1, names.names[i]);
        for (size_t old = 0; old < before.count; old++)
            if (strcmp(before.interfaces[old].name, interface->name) == 0)
                *interface = before.interfaces[old];
        network->count +=
            interface_sample(interface, root, entries, (double)(now_ns - before.sampled_ns) / 1e9);
    }
    if (entries)
        freeifaddrs(entries);
}
