#include "tools/dashboard/facts/cover.h"

#include <err.h>
#include <mpd/client.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "tools/image/image.h"

#define CHUNK_BYTES 65536 /* MPD sends 8 KiB at a time unless it is asked for more */
#define MAX_BYTES (16 << 20)
#define MAX_MEGAPIXELS 32

typedef int (*chunk_reader)(struct mpd_connection *mpd, const char *uri, unsigned offset,
                            void *buffer, size_t size);

static const chunk_reader readers[] = {mpd_run_readpicture, mpd_run_albumart};

/* The picture as a stream for the decoder, so that its file is never in memory whole. */
struct download {
    struct mpd_connection *mpd;
    const char *uri;
    chunk_reader read;
    unsigned offset;
};

static ssize_t download_read(void *cookie, char *buffer, size_t size)
{
    struct download *download = cookie;
    const int length = download->offset < MAX_BYTES ? download->read(download->mpd, download->uri,
                                                                     download->offset, buffer, size)
                                                    : 0;

    if (length <= 0)
        return 0;
    download->offset += (unsigned)length;
    return length;
}

static bool cover_decode(struct cover *cover, struct download *download)
{
    const struct target target = {.width = (unsigned)cover->side,
                                  .height = (unsigned)cover->side,
                                  .fit = FIT_FILL,
                                  .photo = PHOTO_DEFAULTS};
    FILE *stream = fopencookie(download, "r", (cookie_io_functions_t){.read = download_read});
    char chunk[CHUNK_BYTES];
    struct fault fault;

    if (!stream)
        return false;
    setvbuf(stream, chunk, _IOFBF, sizeof(chunk));

    struct image_frame *frames = image_load(stream, &target, MAX_MEGAPIXELS, &fault);

    fclose(stream);
    if (!frames && download->offset > 0)
        warnx("a cover is left out: %s", fault.message);
    if (!frames)
        return false;
    memcpy(cover->gray, frames->gray, (size_t)target.width * target.height);
    image_free(frames);
    return true;
}

/* A refusal only means that there is no such picture, or that this MPD is too old to send one. */
static bool refusal_forget(struct mpd_connection *mpd)
{
    return mpd_connection_get_error(mpd) != MPD_ERROR_SERVER || mpd_connection_clear_error(mpd);
}

void cover_fetch(struct cover *cover, struct mpd_connection *mpd, const char *uri, int side)
{
    if (side == cover->side && strcmp(uri, cover->uri) == 0)
        return;
    snprintf(cover->uri, sizeof(cover->uri), "%s", uri);
    cover->side = side;
    cover->found = false;
    /* To look for a stream's picture, MPD would open the stream a second time. */
    if (side == 0 || strstr(uri, "://"))
        return;
    mpd_run_binarylimit(mpd, CHUNK_BYTES);
    for (size_t i = 0; refusal_forget(mpd) && !cover->found && i < ARRAY_SIZE(readers); i++)
        cover->found = cover_decode(cover, &(struct download){mpd, uri, readers[i], 0});
}
