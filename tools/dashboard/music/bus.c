#include "tools/dashboard/music/bus.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "tools/dashboard/music/players.h"

#define DAEMON "org.freedesktop.DBus"
#define DAEMON_PATH "/org/freedesktop/DBus"
#define NAME_SIZE 256
#define MAX_PLAYERS 32
#define HUNG_AFTER_NS (5 * SECOND)
/* Players don't signal their position. Asking for it also shows whether they still answer. */
#define ASK_EVERY_NS (2 * SECOND)
#define ASK_AFTER_CHANGE_NS (500 * MILLISECOND)

static const struct protocol *const protocols[] = {&protocol_mpris, &protocol_bluez};

struct remote {
    const struct protocol *protocol;
    char service[NAME_SIZE], owner[NAME_SIZE], path[NAME_SIZE];
    sd_bus_slot *call; /* the one question that is out, or NULL */
    bool changed;      /* so the next question is for all properties */
    bool looked_at;    /* a question has been answered, or has failed */
    int64_t ask_ns;
    bool has_moved; /* its position has been other than 0 */
    double volume;  /* from bus_set_volume(), or NAN */
    struct player player;
};

struct bus {
    sd_bus *connection;
    struct remote *remotes[MAX_PLAYERS]; /* with gaps */
    int searches;
};

static double number_read(sd_bus_message *message, char type)
{
    union {
        uint16_t q;
        int32_t i;
        uint32_t u;
        int64_t x;
        uint64_t t;
        double d;
    } value = {.t = 0};

    sd_bus_message_read_basic(message, type, &value);
    switch (type) {
    case 'q':
        return value.q;
    case 'i':
        return value.i;
    case 'u':
        return value.u;
    case 'x':
        return (double)value.x;
    case 't':
        return (double)value.t;
    default:
        return value.d;
    }
}

static void list_read(sd_bus_message *message, char *joined, size_t size)
{
    const char *text;

    sd_bus_message_enter_container(message, 'a', "s");
    while (sd_bus_message_read(message, "s", &text) > 0) {
        const size_t length = strlen(joined);

        snprintf(joined + length, size - length, "%s%s", length > 0 && *text ? ", " : "", text);
    }
    sd_bus_message_exit_container(message);
}

/* Players differ in the types that they use, so any number will do for a number. */
static void variant_read(sd_bus_message *message, const char *name,
                         void (*take)(struct telling *telling, const struct property *property),
                         struct telling *telling)
{
    char joined[2 * SONG_TAG_SIZE] = "";
    struct property property = {name, joined, NAN};
    const char *type;

    if (sd_bus_message_peek_type(message, NULL, &type) <= 0 || !type ||
        sd_bus_message_enter_container(message, 'v', type) <= 0)
        return;
    if (strcmp(type, "a{sv}") == 0)
        bus_read_properties(message, take, telling);
    else if (strcmp(type, "as") == 0)
        list_read(message, joined, sizeof(joined));
    else if (*type == 's')
        sd_bus_message_read(message, "s", &property.text);
    else if (strchr("qiuxtd", *type))
        property.number = number_read(message, *type);
    else
        sd_bus_message_skip(message, NULL);
    sd_bus_message_exit_container(message);
    take(telling, &property);
}

int bus_read_properties(sd_bus_message *message,
                        void (*take)(struct telling *telling, const struct property *property),
                        struct telling *telling)
{
    const char *name;

    if (sd_bus_message_enter_container(message, 'a', "{sv}") <= 0)
        return -EBADMSG;
    while (sd_bus_message_enter_container(message, 'e', "sv") > 0 &&
           sd_bus_message_read(message, "s", &name) > 0) {
        variant_read(message, name, take, telling);
        sd_bus_message_exit_container(message);
    }
    return sd_bus_message_exit_container(message);
}

/* A position that is told again is no news: some players bring it up to date only now and then. */
static void remote_report(struct remote *remote, struct song *song)
{
    const struct song *old = &remote->player.song;

    remote->has_moved |= song->elapsed > 0;
    if (remote->protocol->may_lack_position && !remote->has_moved)
        song->elapsed_ns = 0;
    if (song->elapsed_ns != 0 && old->elapsed_ns != 0 && song->elapsed == old->elapsed &&
        song->state == old->state && strcmp(song->title, old->title) == 0)
        song->elapsed_ns = old->elapsed_ns;
    song_set_volume(song, remote->volume);
    player_report(&remote->player, song);
}

static void remote_end_call(struct remote *remote, int64_t pause_ns)
{
    remote->call = sd_bus_slot_unref(remote->call);
    remote->looked_at = true;
    remote->ask_ns = remote->changed ? 0 : monotonic_ns() + pause_ns;
}

/* A player that doesn't answer is left out until it does. */
static void remote_give_up(struct remote *remote)
{
    remote_end_call(remote, ASK_EVERY_NS);
    remote->changed = true;
    player_report(&remote->player, &(struct song){0});
}

static int on_properties(sd_bus_message *reply, void *data, sd_bus_error *error)
{
    struct remote *remote = data;
    const struct protocol *protocol = remote->protocol;
    struct telling telling = {0};
    struct song *song = &telling.song;

    (void)error;
    if (bus_read_properties(reply, protocol->take, &telling) < 0) {
        remote_give_up(remote);
        return 0;
    }
    remote_end_call(remote, ASK_AFTER_CHANGE_NS);
    song_name_after(song, telling.location);
    song_set_file_type(song, telling.location);
    if (!*song->title && (song->state != SONG_PLAYING || telling.state_is_guess))
        song->state = SONG_NONE;
    if (!*song->title)
        protocol->name(song->title, remote->service);
    remote_report(remote, song);
    return 0;
}

static int on_position(sd_bus_message *reply, void *data, sd_bus_error *error)
{
    struct remote *remote = data;
    struct telling telling = {.song = remote->player.song};

    (void)error;
    if (sd_bus_message_is_method_error(reply, SD_BUS_ERROR_NO_REPLY)) {
        remote_give_up(remote);
        return 0;
    }
    remote_end_call(remote, ASK_EVERY_NS);
    variant_read(reply, "Position", remote->protocol->take, &telling);
    remote_report(remote, &telling.song);
    return 0;
}

/* Asks if it is time to. Returns when to call it again. */
static int64_t remote_ask(struct remote *remote, sd_bus *connection)
{
    const char *interface = remote->protocol->interface;

    if (remote->call || (!remote->changed && remote->player.song.state == SONG_NONE))
        return INT64_MAX;
    if (monotonic_ns() < remote->ask_ns)
        return remote->ask_ns;
    if (remote->changed)
        sd_bus_call_method_async(connection, &remote->call, remote->owner, remote->path,
                                 BUS_PROPERTIES, "GetAll", on_properties, remote, "s", interface);
    else
        sd_bus_call_method_async(connection, &remote->call, remote->owner, remote->path,
                                 BUS_PROPERTIES, "Get", on_position, remote, "ss", interface,
                                 "Position");
    remote->changed = false;
    return INT64_MAX;
}

static bool remote_is_at(const struct remote *remote, const char *owner, const char *path)
{
    return remote && owner && strcmp(remote->owner, owner) == 0 && strcmp(remote->path, path) == 0;
}

static void remote_mark_changed(struct remote *remote)
{
    remote->changed = true;
    remote->ask_ns = 0;
}

static void remote_remove(struct remote **place)
{
    if (!*place)
        return;
    player_report(&(*place)->player, &(struct song){0});
    sd_bus_slot_unref((*place)->call);
    free(*place);
    *place = NULL;
}

void bus_add_player(struct bus *bus, const struct protocol *protocol, const char *service,
                    const char *owner, const char *path)
{
    struct remote **gap = NULL;

    for (struct remote **place = bus->remotes; place < bus->remotes + MAX_PLAYERS; place++) {
        if (remote_is_at(*place, owner, path) && strcmp((*place)->service, service) == 0)
            return;
        if (!*place)
            gap = place;
    }
    if (!gap || !(*gap = malloc(sizeof(**gap)))) {
        source_complain("%s is left out: the limit is %d players on a bus", service, MAX_PLAYERS);
        return;
    }
    **gap = (struct remote){.protocol = protocol, .changed = true, .volume = NAN};
    snprintf((*gap)->service, NAME_SIZE, "%s", service);
    snprintf((*gap)->owner, NAME_SIZE, "%s", owner);
    snprintf((*gap)->path, NAME_SIZE, "%s", path);
}

void bus_remove_player(struct bus *bus, const char *owner, const char *path)
{
    for (size_t i = 0; i < MAX_PLAYERS; i++)
        if (remote_is_at(bus->remotes[i], owner, path))
            remote_remove(&bus->remotes[i]);
}

void bus_set_volume(struct bus *bus, const char *owner, const char *path_start, double percent)
{
    for (size_t i = 0; i < MAX_PLAYERS; i++) {
        struct remote *remote = bus->remotes[i];

        if (remote && strcmp(remote->owner, owner) == 0 &&
            strncmp(remote->path, path_start, strlen(path_start)) == 0) {
            remote->volume = percent;
            remote_mark_changed(remote);
        }
    }
}

void bus_count_search(struct bus *bus, int change)
{
    bus->searches += change;
}

int bus_on_change(sd_bus_message *signal, void *data, sd_bus_error *error)
{
    struct bus *bus = data;

    (void)error;
    for (size_t i = 0; i < MAX_PLAYERS; i++)
        if (remote_is_at(bus->remotes[i], sd_bus_message_get_sender(signal),
                         sd_bus_message_get_path(signal)))
            remote_mark_changed(bus->remotes[i]);
    return 0;
}

/* NULL if the name is no player's. */
static const struct protocol *protocol_of(const char *service)
{
    for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
        const char *name = protocols[i]->service;
        const size_t length = strlen(name);

        if (strncmp(service, name, length) == 0 && (name[length - 1] == '.' || !service[length]))
            return protocols[i];
    }
    return NULL;
}

static int on_owner_change(sd_bus_message *signal, void *data, sd_bus_error *error)
{
    struct bus *bus = data;
    const char *service, *old_owner, *owner;

    (void)error;
    if (sd_bus_message_read(signal, "sss", &service, &old_owner, &owner) <= 0)
        return 0;

    const struct protocol *protocol = protocol_of(service);

    for (size_t i = 0; i < MAX_PLAYERS; i++)
        if (bus->remotes[i] && strcmp(bus->remotes[i]->service, service) == 0)
            remote_remove(&bus->remotes[i]);
    if (protocol && *owner)
        protocol->search(bus, bus->connection, service, owner);
    return 0;
}

static void service_search(struct bus *bus, const struct protocol *protocol, const char *service)
{
    sd_bus_message *reply = NULL;
    const char *owner;

    if (sd_bus_call_method(bus->connection, DAEMON, DAEMON_PATH, DAEMON, "GetNameOwner", NULL,
                           &reply, "s", service) >= 0 &&
        sd_bus_message_read(reply, "s", &owner) > 0)
        protocol->search(bus, bus->connection, service, owner);
    sd_bus_message_unref(reply);
}

/* Subscribes first and then lists what is there, so that no player is missed in between. */
static int bus_search(struct bus *bus)
{
    sd_bus_message *reply = NULL;
    const char *service;
    int result = sd_bus_match_signal(bus->connection, NULL, DAEMON, DAEMON_PATH, DAEMON,
                                     "NameOwnerChanged", on_owner_change, bus);

    for (size_t i = 0; result >= 0 && i < ARRAY_SIZE(protocols); i++)
        result = protocols[i]->watch(bus, bus->connection);
    if (result >= 0)
        result = sd_bus_call_method(bus->connection, DAEMON, DAEMON_PATH, DAEMON, "ListNames", NULL,
                                    &reply, "");
    if (result >= 0)
        result = sd_bus_message_enter_container(reply, 'a', "s");
    while (result >= 0 && sd_bus_message_read(reply, "s", &service) > 0)
        if (protocol_of(service))
            service_search(bus, protocol_of(service), service);
    sd_bus_message_unref(reply);
    return result;
}

/* Returns when the connection is lost. */
static void bus_serve(struct bus *bus)
{
    for (int result; (result = sd_bus_process(bus->connection, NULL)) >= 0;) {
        int64_t next_ns = monotonic_ns() + 60 * SECOND;
        bool looked = bus->searches == 0;

        for (size_t i = 0; i < MAX_PLAYERS; i++) {
            struct remote *remote = bus->remotes[i];
            const int64_t ask_ns = remote ? remote_ask(remote, bus->connection) : INT64_MAX;

            next_ns = MIN(next_ns, ask_ns);
            looked = looked && (!remote || remote->looked_at);
        }
        if (looked)
            source_has_looked();

        const int64_t wait_ns = next_ns - monotonic_ns();

        if (result == 0 && wait_ns > 0)
            sd_bus_wait(bus->connection, (uint64_t)(wait_ns / MICROSECOND) + 1);
    }
}

/* A bus that is not there is no fault: a service has no session bus. */
static void bus_follow(int (*open_bus)(sd_bus **connection), const char *name)
{
    for (unsigned failures = 0;; failures++) {
        struct bus bus = {0};
        int result = open_bus(&bus.connection);

        if (result >= 0) {
            sd_bus_set_method_call_timeout(bus.connection, HUNG_AFTER_NS / MICROSECOND);
            result = bus_search(&bus);
            if (result < 0)
                source_complain("can't look for players on the %s bus: %s", name,
                                strerror(-result));
        }
        if (result >= 0) {
            source_end_complaint();
            bus_serve(&bus);
            failures = 0;
        }
        for (size_t i = 0; i < MAX_PLAYERS; i++)
            remote_remove(&bus.remotes[i]);
        sd_bus_close_unref(bus.connection);
        source_has_looked();
        source_back_off(failures);
    }
}

void *system_bus_source(void *unused)
{
    bus_follow(sd_bus_open_system, "system");
    return unused;
}

void *session_bus_source(void *unused)
{
    bus_follow(sd_bus_open_user, "session");
    return unused;
}
