/* A phone that plays over Bluetooth. BlueZ has an object for its player while it is connected. */
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "tools/dashboard/music/bus.h"

#define SERVICE "org.bluez"
#define INTERFACE "org.bluez.MediaPlayer1"
#define TRANSPORT "org.bluez.MediaTransport1"
#define OBJECT_MANAGER "org.freedesktop.DBus.ObjectManager"
#define FROM_SERVICE ",sender='" SERVICE "'"
#define OBJECTS(member) "type='signal',interface='" OBJECT_MANAGER "',member='" member "'"
#define TIME_UNIT 1e-3
#define FULL_VOLUME 127

/* The others are "playing", "forward-seek" and "reverse-seek". */
static enum song_state state_of(const char *status)
{
    if (strcmp(status, "stopped") == 0 || strcmp(status, "error") == 0)
        return SONG_NONE;
    return strcmp(status, "paused") == 0 ? SONG_PAUSED : SONG_PLAYING;
}

static void bluez_take(struct telling *telling, const struct property *property)
{
    struct song *song = &telling->song;
    const char *name = property->name, *text = property->text;

    if (strcmp(name, "Status") == 0)
        song->state = state_of(text);
    else if (strcmp(name, "Position") == 0)
        song_set_elapsed(song, property->number * TIME_UNIT, monotonic_ns());
    else if (strcmp(name, "Volume") == 0)
        song_set_volume(song, property->number * 100 / FULL_VOLUME);
    else if (strcmp(name, "Title") == 0)
        song_set_tag(song->title, text);
    else if (strcmp(name, "Artist") == 0)
        song_set_tag(song->artist, text);
    else if (strcmp(name, "Album") == 0)
        song_set_tag(song->album, text);
    else if (strcmp(name, "Duration") == 0)
        song_set_duration(song, property->number * TIME_UNIT);
}

/* Reads an object's path and its interfaces, as ObjectManager gives them. */
static void object_read(struct bus *bus, sd_bus_message *message)
{
    const char *path, *interface;

    if (sd_bus_message_read(message, "o", &path) <= 0 ||
        sd_bus_message_enter_container(message, 'a', "{sa{sv}}") <= 0)
        return;
    while (sd_bus_message_enter_container(message, 'e', "sa{sv}") > 0 &&
           sd_bus_message_read(message, "s", &interface) > 0) {
        if (strcmp(interface, INTERFACE) == 0)
            bus_add_player(bus, &protocol_bluez, SERVICE, sd_bus_message_get_sender(message), path);
        sd_bus_message_skip(message, "a{sv}");
        sd_bus_message_exit_container(message);
    }
    sd_bus_message_exit_container(message);
}

static int on_objects(sd_bus_message *reply, void *bus, sd_bus_error *error)
{
    (void)error;
    bus_count_search(bus, -1);
    if (sd_bus_message_enter_container(reply, 'a', "{oa{sa{sv}}}") <= 0)
        return 0;
    while (sd_bus_message_enter_container(reply, 'e', "oa{sa{sv}}") > 0) {
        object_read(bus, reply);
        sd_bus_message_exit_container(reply);
    }
    return 0;
}

static int on_added(sd_bus_message *signal, void *bus, sd_bus_error *error)
{
    (void)error;
    object_read(bus, signal);
    return 0;
}

static int on_removed(sd_bus_message *signal, void *bus, sd_bus_error *error)
{
    const char *path, *interface;

    (void)error;
    if (sd_bus_message_read(signal, "o", &path) <= 0 ||
        sd_bus_message_enter_container(signal, 'a', "s") <= 0)
        return 0;
    while (sd_bus_message_read(signal, "s", &interface) > 0)
        if (strcmp(interface, INTERFACE) == 0)
            bus_remove_player(bus, sd_bus_message_get_sender(signal), path);
    return 0;
}

/* This also finds a player that was missed because BlueZ was too busy to answer the search. */
static int on_player_change(sd_bus_message *signal, void *bus, sd_bus_error *error)
{
    bus_add_player(bus, &protocol_bluez, SERVICE, sd_bus_message_get_sender(signal),
                   sd_bus_message_get_path(signal));
    return bus_on_change(signal, bus, error);
}

/* The volume belongs to the audio's transport, which lies beside the player under /.../dev_XX/. */
static int on_transport_change(sd_bus_message *signal, void *bus, sd_bus_error *error)
{
    const char *path = sd_bus_message_get_path(signal), *device = strstr(path, "/dev_");
    struct telling telling = {0};
    char start[PATH_MAX];

    (void)error;
    sd_bus_message_skip(signal, "s");
    bus_read_properties(signal, bluez_take, &telling);
    if (device && telling.song.has_volume) {
        snprintf(start, sizeof(start), "%.*s/", (int)(strchrnul(device + 1, '/') - path), path);
        bus_set_volume(bus, sd_bus_message_get_sender(signal), start, telling.song.volume);
    }
    return 0;
}

static int bluez_watch(struct bus *bus, sd_bus *connection)
{
    static const struct {
        const char *rule;
        sd_bus_message_handler_t handler;
    } matches[] = {
        {OBJECTS("InterfacesAdded") FROM_SERVICE, on_added},
        {OBJECTS("InterfacesRemoved") FROM_SERVICE, on_removed},
        {BUS_CHANGES_OF(INTERFACE) FROM_SERVICE, on_player_change},
        {BUS_CHANGES_OF(TRANSPORT) FROM_SERVICE, on_transport_change},
    };
    int result = 0;

    for (size_t i = 0; result >= 0 && i < ARRAY_SIZE(matches); i++)
        result = sd_bus_add_match(connection, NULL, matches[i].rule, matches[i].handler, bus);
    return result;
}

static void bluez_search(struct bus *bus, sd_bus *connection, const char *service,
                         const char *owner)
{
    (void)service;
    if (sd_bus_call_method_async(connection, NULL, owner, "/", OBJECT_MANAGER, "GetManagedObjects",
                                 on_objects, bus, "") >= 0)
        bus_count_search(bus, 1);
}

static void bluez_name(char title[SONG_TAG_SIZE], const char *service)
{
    (void)service;
    song_set_tag(title, "Bluetooth");
}

const struct protocol protocol_bluez = {
    .service = SERVICE,
    .interface = INTERFACE,
    .watch = bluez_watch,
    .search = bluez_search,
    .take = bluez_take,
    .name = bluez_name,
};
