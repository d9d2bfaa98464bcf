/*
 * A song in a file of `key=value` lines, as moOde writes it. Unlike in settings, a value is all the
 * rest of its line: titles have quotes and '#' in them.
 *
 * The file is polled. That works on any file system, and while its folder comes and goes.
 */
#include "tools/dashboard/music/file.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "common/textfile.h"
#include "common/util.h"
#include "tools/dashboard/music/players.h"

#define FORMAT_VERSION 1
#define MAX_BYTES 65536
#define LOOK_EVERY_NS (200 * MILLISECOND)
#define LOOK_FOR_MISSING_NS (500 * MILLISECOND)
#define WRITER_PATIENCE_NS SECOND   /* for the rest of a file that is written in place */
#define OVERDUE_SECONDS 30          /* past a song's end, its player is taken to be gone */
#define MOODE_RADIO "Radio station" /* its artist for a stream; the album is then the station */

enum key {
    KEY_VERSION,
    KEY_FILE,
    KEY_TITLE,
    KEY_ARTIST,
    KEY_ALBUM,
    KEY_COVER,
    KEY_ENCODED,
    KEY_STATE,
    KEY_ELAPSED,
    KEY_DURATION,
    KEY_VOLUME,
    KEY_MUTE,
    KEY_COUNT,
};

static const char *const key_names[KEY_COUNT] = {
    [KEY_VERSION] = "version",   [KEY_FILE] = "file",     [KEY_TITLE] = "title",
    [KEY_ARTIST] = "artist",     [KEY_ALBUM] = "album",   [KEY_COVER] = "cover",
    [KEY_ENCODED] = "encoded",   [KEY_STATE] = "state",   [KEY_ELAPSED] = "elapsed",
    [KEY_DURATION] = "duration", [KEY_VOLUME] = "volume", [KEY_MUTE] = "mute",
};

/* For a renderer such as AirPlay, moOde gives no state. */
static const struct {
    const char *word;
    enum song_state state;
} states[] = {
    {"", SONG_PLAYING},     {"play", SONG_PLAYING},  {"playing", SONG_PLAYING},
    {"pause", SONG_PAUSED}, {"paused", SONG_PAUSED}, {"stop", SONG_NONE},
    {"stopped", SONG_NONE},
};

/* What one reading of the file found. */
struct reading {
    char *values[KEY_COUNT]; /* NULL if the key is absent */
    struct song song;
    unsigned keys;      /* a bit for each that is present */
    struct fault fault; /* the last flaw, or "" */
};

bool file_has_changed(const char *path, struct stat *seen)
{
    const struct stat old = *seen;

    if (stat(path, seen) < 0)
        *seen = (struct stat){0};
    return seen->st_ino != old.st_ino || seen->st_size != old.st_size ||
           seen->st_ctim.tv_sec != old.st_ctim.tv_sec ||
           seen->st_ctim.tv_nsec != old.st_ctim.tv_nsec;
}

FILE *file_open_plain(const char *path, struct fault *fault)
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;

    if (fd < 0) {
        fault_set(fault, errno == ENOENT ? FAULT_NOT_FOUND : FAULT_SYSTEM, "%s", strerror(errno));
        return NULL;
    }

    FILE *stream = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? fdopen(fd, "r") : NULL;

    if (!stream) {
        fault_set(fault, FAULT_BAD_REQUEST, "it is not a plain file");
        close(fd);
    }
    return stream;
}

static char *trim(char *text)
{
    char *end = strchr(text, '\0');

    while (end > text && (end[-1] == ' ' || end[-1] == '\t'))
        *--end = '\0';
    return text + strspn(text, " \t");
}

/* Other keys are passed over: moOde has many more. */
static void line_take(struct reading *reading, char *line)
{
    const char *name = trim(strsep(&line, "="));

    for (enum key key = 0; line && key < KEY_COUNT; key++) {
        if (strcasecmp(name, key_names[key]) == 0) {
            free(reading->values[key]);
            reading->values[key] = strdup(trim(line));
            reading->keys |= 1U << key;
        }
    }
}

/* A line that is not valid text is shown with '?' for what can't be read. */
static void lines_take(struct reading *reading, FILE *stream)
{
    struct textfile *file = textfile_open(stream, MAX_BYTES);
    char *line;

    while (file && ftell(stream) <= MAX_BYTES) {
        const enum textfile_result result = textfile_next(file, &line, &reading->fault);

        if (result == TEXTFILE_END || result == TEXTFILE_ERROR)
            break;
        if (result == TEXTFILE_BAD_LINE)
            fault_prefix(&reading->fault, "line %zu: ", textfile_line_number(file));
        line_take(reading, line);
    }
    textfile_close(file);
}

static const char *text_of(const struct reading *reading, enum key key)
{
    return reading->values[key] ? reading->values[key] : "";
}

/* NAN if there is none. A time may be written as 3:07, and a volume as 40%. */
static double number_of(struct reading *reading, enum key key)
{
    const char *text = text_of(reading, key);
    char *end;
    double number = strtod(text, &end);

    while (end > text && *end == ':')
        number = 60 * number + strtod(end + 1, &end);
    if (end > text && (!*end || strcmp(end, "%") == 0))
        return number;
    if (*text)
        fault_set(&reading->fault, FAULT_BAD_REQUEST, "%s must be a number", key_names[key]);
    return NAN;
}

static enum song_state state_of(struct reading *reading)
{
    for (size_t i = 0; i < ARRAY_SIZE(states); i++)
        if (strcasecmp(text_of(reading, KEY_STATE), states[i].word) == 0)
            return states[i].state;
    fault_set(&reading->fault, FAULT_BAD_REQUEST, "state must be play, pause or stop");
    return SONG_NONE;
}

static void song_take_tags(struct song *song, const struct reading *reading)
{
    const char *album = text_of(reading, KEY_ALBUM), *title = text_of(reading, KEY_TITLE);

    song_set_tag(song->format, text_of(reading, KEY_ENCODED));
    if (strcmp(title, MOODE_RADIO) != 0)
        song_set_tag(song->title, title);
    if (strcmp(text_of(reading, KEY_ARTIST), MOODE_RADIO) == 0) {
        song_set_tag(*song->title ? song->artist : song->title, album);
    } else {
        song_set_tag(song->artist, text_of(reading, KEY_ARTIST));
        song_set_tag(song->album, album);
    }
    song_name_after(song, text_of(reading, KEY_FILE));
}

/* A relative name starts from the folder of the song's file. */
static void song_take_cover(struct song *song, const char *cover, const char *path)
{
    if (*cover && *cover != '/' && !strstr(cover, "://"))
        snprintf(song->cover, sizeof(song->cover), "%.*s%s", (int)(basename(path) - path), path,
                 cover);
    else
        song_set_cover(song, cover);
}

/* `elapsed` was true when the file was written, which may be long before the dashboard started. */
static int64_t written_ns(const struct stat *status)
{
    struct timespec now;

    clock_gettime(CLOCK_REALTIME, &now);

    const double age = difftime(now.tv_sec, status->st_mtim.tv_sec) +
                       (double)(now.tv_nsec - status->st_mtim.tv_nsec) / (double)SECOND;

    return monotonic_ns() - ns_from_seconds(CLAMP(age, 0, SONG_MAX_SECONDS));
}

static void song_take(struct reading *reading, const char *path, const struct stat *status)
{
    struct song *song = &reading->song;

    if (number_of(reading, KEY_VERSION) > FORMAT_VERSION) {
        fault_set(&reading->fault, FAULT_UNSUPPORTED, "its version needs a newer oled-dashboard");
        return;
    }
    song_take_tags(song, reading);
    song_take_cover(song, text_of(reading, KEY_COVER), path);
    song_set_duration(song, number_of(reading, KEY_DURATION));
    song_set_elapsed(song, number_of(reading, KEY_ELAPSED), written_ns(status));
    song_set_volume(song, number_of(reading, KEY_MUTE) > 0 ? 0 : number_of(reading, KEY_VOLUME));
    song->state = *song->title ? state_of(reading) : SONG_NONE;
}

static void file_read(struct reading *reading, const char *path, const struct stat *status)
{
    *reading = (struct reading){0};

    FILE *stream = file_open_plain(path, &reading->fault);

    if (!stream)
        return;
    if (status->st_size > MAX_BYTES)
        fault_set(&reading->fault, FAULT_LIMIT, "it is longer than %d bytes", MAX_BYTES);
    else
        lines_take(reading, stream);
    fclose(stream);
    song_take(reading, path, status);
    for (enum key key = 0; key < KEY_COUNT; key++)
        free(reading->values[key]);
}

static bool song_is_overdue(const struct song *song)
{
    return song->state == SONG_PLAYING && song->elapsed_ns != 0 && song->duration > 0 &&
           song_elapsed(song, monotonic_ns()) > song->duration + OVERDUE_SECONDS;
}

/* A missing file is worth no word: most machines have none of those that are tried by default. */
static void reading_report(const struct reading *reading, const char *path, struct player *player)
{
    if (*reading->fault.message && reading->fault.code != FAULT_NOT_FOUND)
        source_complain("%s: %s", path, reading->fault.message);
    else
        source_end_complaint();
    player_report(player, song_is_overdue(&reading->song) ? &(struct song){0} : &reading->song);
}

void *file_source(void *path)
{
    struct player player = {0};
    struct reading reading = {0};
    struct stat seen = {.st_size = -1}; /* unlike any, so that the first look reads */
    unsigned reported_keys = 0;
    int64_t report_ns = INT64_MAX;

    for (;;) {
        const ino_t old_inode = seen.st_ino;

        if (file_has_changed(path, &seen)) {
            file_read(&reading, path, &seen);

            /* A file that is rewritten in place and has lost keys may be half written. */
            const bool unfinished = seen.st_ino == old_inode && (reported_keys & ~reading.keys);

            report_ns = unfinished ? MIN(report_ns, monotonic_ns() + WRITER_PATIENCE_NS) : 0;
        }
        if (monotonic_ns() >= report_ns) {
            reading_report(&reading, path, &player);
            reported_keys = reading.keys;
            report_ns = INT64_MAX;
        }
        if (song_is_overdue(&player.song))
            player_report(&player, &(struct song){0});
        source_has_looked();
        monotonic_sleep_until(monotonic_ns() + (seen.st_ino ? LOOK_EVERY_NS : LOOK_FOR_MISSING_NS));
    }
    return NULL;
}
