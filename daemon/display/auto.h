/*
 * Selects the drive that should run: from the mode that was asked for, the bus as it was last
 * measured, the picture, and the features in use.
 */
#ifndef DAEMON_DISPLAY_AUTO_H
#define DAEMON_DISPLAY_AUTO_H

#include "daemon/display/constraint.h"
#include "daemon/display/offer.h"
#include "daemon/render/content.h"

/* What is known of a canvas besides its pixels. */
struct frame_hints {
    bool has_text;     /* that the daemon has drawn */
    bool small_change; /* most of it is as the last one was */
};

struct choice {
    enum technique best;
    unsigned harmless; /* the techniques that would lose nothing but gray */
    const char *reason;
};

struct hysteresis {
    enum technique best;   /* for the newest picture */
    enum technique chosen; /* differs from that only until `calm_ns` */
    int64_t calm_ns;

    /* The present run of quick changes of the best technique. */
    int changes;
    int64_t changed_ns, longest_ns;
    unsigned wanted, harmless; /* to some of its pictures, and to all */

    /* The present run of quick frames. */
    int frames;
    int64_t frame_ns;
};

/* All zero is none. */
struct fallback {
    bool active;
    int64_t until_ns;
    int64_t pause_ns; /* the last one */
    char reason[160];
};

struct chooser {
    bool automatic;
    struct drive named;   /* the mode that was asked for, unless `auto` was */
    const char *foreseen; /* why that one can't run on this adapter, or NULL */
    struct drive upright; /* mono as its name gives it */
    int rate, levels;     /* that were asked of `auto` */
    struct offer offer;
    struct wire wire; /* that the offer was found for */
    int64_t found_ns, patience_ns;

    int width, height;      /* of the glass */
    int degrees;            /* from the canvas to the RAM of a flipped drive */
    struct walk walk;       /* through the canvas, with rows as a flipped drive has them */
    struct content content; /* of the newest picture */
    bool looks_sharp;       /* by its pixels alone */
    struct choice choice;
    struct hysteresis hysteresis;
    struct constraint constraint;
    struct fallback fallback;
};

struct selection {
    const struct drive *drive;
    const char *reason; /* NULL for a named mode that runs as it was asked to */
};

/* The rate and the levels are used for the techniques that can have them. Each may be 0. */
void auto_start_auto(struct chooser *chooser, const struct hardware *hardware, int rate, int levels,
                     int64_t now_ns);
void auto_start_named(struct chooser *chooser, const struct hardware *hardware,
                      const struct drive *named, int64_t now_ns);

void auto_follow_bus(struct chooser *chooser, const struct hardware *hardware, int64_t now_ns);
/* The drive was seen to run at this rate or, with 0, to keep failing. */
void auto_note_strobe(struct chooser *chooser, const struct drive *drive, int reached_rate,
                      int64_t now_ns);
void auto_take_frame(struct chooser *chooser, const uint8_t *canvas, struct frame_hints hints,
                     int64_t now_ns);
/* `serial` is that of the scene in which these controls and commands will go out. */
void auto_follow_controls(struct chooser *chooser, const struct target *target,
                          const struct controls *controls, const struct queue *queue,
                          uint64_t serial, int64_t now_ns);
/* Returns when to call again, or INT64_MAX. */
int64_t auto_advance(struct chooser *chooser, int64_t now_ns);

/* `shown` is the serial of the last scene that is on the glass. */
struct selection auto_select(const struct chooser *chooser, const struct controls *controls,
                             uint64_t shown);
/* Whether features or pokes, and not the picture, decide what `auto` runs. */
bool auto_is_held(const struct chooser *chooser, const struct controls *controls, uint64_t shown);
/* Whether nothing but time stands between the picture and a better technique. */
bool auto_is_waiting(const struct chooser *chooser);

/* The drive in which a new feature would run, and whether copper could. */
const struct drive *auto_feature_drive(const struct chooser *chooser,
                                       const struct controls *controls);
bool auto_takes_copper(const struct chooser *chooser, const struct controls *controls);

#endif
