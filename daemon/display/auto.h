/*
 * Which drive runs, and why. The pictures, the time and what the panel allows go in, and a
 * selection comes out. A named mode passes through here too, for what must stand in for it.
 */
#ifndef DAEMON_DISPLAY_AUTO_H
#define DAEMON_DISPLAY_AUTO_H

#include "daemon/display/constraint.h"
#include "daemon/display/offer.h"
#include "daemon/render/content.h"

/* A pause for techniques that have been seen to strobe. All zero is none. */
struct pause {
    bool active;
    int64_t until_ns;
    int64_t length_ns;
    char reason[160];
};

/* What is remembered of the pictures so far. */
struct history {
    uint8_t canvas[PANEL_MAX_PIXELS]; /* the last one that had gray */
    struct byte_set gray;             /* its gray bytes; none once it is forgotten */
    int64_t gray_ns;                  /* when it came */
    int64_t left_ns;                  /* when black and white took its place */
    int film_frames;                  /* new pictures in quick succession, up to the last one */
    int moving_frames;                /* the same of any pictures */
    int64_t new_ns;                   /* when the last new one came */
    bool launched, spoiled; /* whether that one began launches, and soon ceased to suit them */
    int spoiled_in_a_row;
    int64_t wary_until_ns; /* till then, no picture starts a launched technique */
};

struct chooser {
    bool automatic;
    int rate, levels;     /* that were asked for */
    struct drive named;   /* the mode that was asked for, unless `auto` was */
    struct drive upright; /* mono as its name gives it */

    struct hardware hardware; /* that the offer was found for */
    struct hardware better;   /* the same with a faster bus, if `bus_is_better` */
    struct offer offer;
    struct pause launches_paused, frames_paused;
    struct constraint constraint;
    bool bus_is_better;

    /* The newest picture. */
    bool has_text;   /* that the daemon has drawn */
    unsigned suited; /* a bit for each technique that would do it no harm */
    struct content content;
    struct byte_set busy; /* the bytes that are gray or keep changing */
    struct history history;

    int64_t starved_until_ns; /* `temporal` has had to give the picture up, and waits till then */
    enum technique chosen;
    char reason[340];
};

struct selection {
    const struct drive *drive;
    const char *reason; /* NULL for a named mode that runs as it was asked to */
};

/* `named` is NULL for `auto`, which uses the rate and levels where it can. Each may be 0. */
void auto_start(struct chooser *chooser, const struct hardware *hardware, const struct drive *named,
                int rate, int levels);

void auto_take_picture(struct chooser *chooser, const uint8_t *canvas, bool has_text,
                       int64_t now_ns);
void auto_follow_bus(struct chooser *chooser, const struct hardware *hardware, int64_t now_ns);
/* `serial` is that of the scene in which these controls and commands will go out. */
void auto_follow_controls(struct chooser *chooser, const struct target *target,
                          const struct controls *controls, const struct queue *queue,
                          uint64_t serial, int64_t now_ns);
/* The drive was seen to run at this rate or, with 0, to keep failing. */
void auto_note_strobe(struct chooser *chooser, const struct drive *drive, int reached_rate,
                      int64_t now_ns);
/* Returns when to call again, or INT64_MAX. */
int64_t auto_advance(struct chooser *chooser, int64_t now_ns);

/* `shown` is the serial of the last scene that is on the glass. */
struct selection auto_select(const struct chooser *chooser, const struct controls *controls,
                             uint64_t shown);
/* Whether a feature, a fault or earlier pictures keep this picture from its best technique. */
bool auto_is_held_back(const struct chooser *chooser, const struct controls *controls,
                       uint64_t shown);
/* Whether new pictures are following each other quickly. */
bool auto_is_film(const struct chooser *chooser);
/* Whether time alone will change the selection. */
bool auto_is_waiting(const struct chooser *chooser);

/* The drive in which a new feature would run, and whether copper could. */
const struct drive *auto_feature_drive(const struct chooser *chooser,
                                       const struct controls *controls);
bool auto_takes_copper(const struct chooser *chooser, const struct controls *controls);

#endif
