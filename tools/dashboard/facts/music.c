#include "tools/dashboard/facts/music.h"

#include <err.h>
#include <errno.h>
#include <mpd/client.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>

#include "common/utf8.h"
#include "common/util.h"

#define TIMEOUT_MS 5000
/* The wait between attempts doubles from the one to the other. */
#define RETRY_FIRST_NS (250 * MILLISECOND)
#define RETRY_LONGEST_NS (4 * SECOND)
/* A host that has lost power closes no connection, and only a question shows that it is gone. */
#define ASK_AGAIN_MS 30000

static struct {
    const char *host;
    unsigned port;
    int news_fd;   /* to the main thread */
    int resize_fd; /* from it */
    atomic_int cover_side;

    pthread_mutex_t lock; /* guards `published` */
    struct song published;
} music = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void song_publish(const struct song *song)
{
    pthread_mutex_lock(&music.lock);
    music.published = *song;
    pthread_mutex_unlock(&music.lock);
    eventfd_write(music.news_fd, 1);
}

void music_read(struct song *song)
{
    eventfd_t count;

    eventfd_read(music.news_fd, &count);
    pthread_mutex_lock(&music.lock);
    *song = music.published;
    pthread_mutex_unlock(&music.lock);
}

void music_set_cover_side(int side)
{
    if (atomic_exchange(&music.cover_side, side) != side)
        eventfd_write(music.resize_fd, 1);
}

static void tag_copy(char to[SONG_TAG_SIZE], const char *tag, const char *fallback)
{
    const char *text = tag ? tag : fallback ? fallback : "";

    snprintf(to, SONG_TAG_SIZE, "%.*s", utf8_clip(text, SONG_TAG_SIZE - 1), text);
}

/* A radio station has a name, and may add a title. A file without tags goes by its own name. */
static void song_take_tags(struct song *song, const struct mpd_song *current)
{
    const char *title = mpd_song_get_tag(current, MPD_TAG_TITLE, 0);
    const char *station = mpd_song_get_tag(current, MPD_TAG_NAME, 0);
    const char *album_artist = mpd_song_get_tag(current, MPD_TAG_ALBUM_ARTIST, 0);

    tag_copy(song->title, title, station ? station : basename(mpd_song_get_uri(current)));
    tag_copy(song->artist, mpd_song_get_tag(current, MPD_TAG_ARTIST, 0),
             title && station ? station : album_artist);
    tag_copy(song->album, mpd_song_get_tag(current, MPD_TAG_ALBUM, 0), NULL);
}

static bool song_ask_status(struct song *song, struct mpd_connection *mpd)
{
    struct mpd_status *status = mpd_run_status(mpd);

    if (!status)
        return false;

    const enum mpd_state state = mpd_status_get_state(status);

    song->state = state == MPD_STATE_PLAY    ? SONG_PLAYING
                  : state == MPD_STATE_PAUSE ? SONG_PAUSED
                                             : SONG_NONE;
    song->duration = mpd_status_get_total_time(status);
    song->elapsed = mpd_status_get_elapsed_ms(status) / 1000.0;
    song->elapsed_ns = monotonic_ns();
    mpd_status_free(status);
    return true;
}

static bool song_ask(struct song *song, struct mpd_connection *mpd)
{
    if (!song_ask_status(song, mpd))
        return false;

    struct mpd_song *current = song->state == SONG_NONE ? NULL : mpd_run_current_song(mpd);

    if (current) {
        song_take_tags(song, current);
        cover_fetch(&song->cover, mpd, mpd_song_get_uri(current), atomic_load(&music.cover_side));
        mpd_song_free(current);
    } else {
        song->state = SONG_NONE;
    }
    return mpd_connection_get_error(mpd) == MPD_ERROR_SUCCESS;
}

static bool change_await(struct mpd_connection *mpd)
{
    struct pollfd watches[] = {{mpd_connection_get_fd(mpd), POLLIN, 0},
                               {music.resize_fd, POLLIN, 0}};
    eventfd_t count;

    if (!mpd_send_idle_mask(mpd, MPD_IDLE_PLAYER | MPD_IDLE_QUEUE))
        return false;
    poll(watches, ARRAY_SIZE(watches), ASK_AGAIN_MS);
    eventfd_read(music.resize_fd, &count);
    mpd_run_noidle(mpd);
    return mpd_connection_get_error(mpd) == MPD_ERROR_SUCCESS;
}

/* Most machines have no MPD, so its absence is worth a word only if the user has named it. */
static void failure_report(const struct mpd_connection *mpd, char *last, size_t size)
{
    const enum mpd_error error = mpd_connection_get_error(mpd);
    const char *message = mpd_connection_get_error_message(mpd);

    if ((music.host || error == MPD_ERROR_SERVER) && strncmp(message, last, size - 1) != 0)
        warnx("MPD: %s", message);
    snprintf(last, size, "%s", message);
}

static void *music_run(void *unused)
{
    char last_failure[128] = "";
    int64_t retry_ns = RETRY_FIRST_NS;

    for (;;) {
        struct mpd_connection *mpd = mpd_connection_new(music.host, music.port, TIMEOUT_MS);
        struct song song = {0};

        while (mpd && song_ask(&song, mpd)) {
            song_publish(&song);
            *last_failure = '\0';
            retry_ns = RETRY_FIRST_NS;
            if (!change_await(mpd))
                break;
        }
        if (mpd) {
            failure_report(mpd, last_failure, sizeof(last_failure));
            mpd_connection_free(mpd);
        }
        song.state = SONG_NONE;
        song_publish(&song);
        monotonic_sleep_until(monotonic_ns() + retry_ns);
        retry_ns = MIN(2 * retry_ns, RETRY_LONGEST_NS);
    }
    return unused;
}

int music_start(const char *host, int port, int cover_side, struct fault *fault)
{
    pthread_t thread;

    music.host = *host ? host : NULL;
    music.port = (unsigned)port;
    music.cover_side = cover_side;
    music.news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    music.resize_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (music.news_fd < 0 || music.resize_fd < 0 ||
        (errno = pthread_create(&thread, NULL, music_run, NULL)) != 0) {
        fault_set(fault, FAULT_SYSTEM, "can't start to watch MPD: %s", strerror(errno));
        return -1;
    }
    pthread_detach(thread);
    return music.news_fd;
}
