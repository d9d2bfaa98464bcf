/* oledctl trace decode: a line for each event. */
#include <inttypes.h>

#include "oledctl/trace/actions.h"
#include "oledctl/trace/decoder.h"

struct listing {
    const struct trace_facts *facts;
    const struct lexicon *lexicon;
};

static bool event_print(void *context, const struct event *event)
{
    const struct listing *listing = context;
    const int64_t time_us = MAX(event->time_ns - listing->facts->start_ns, 0) / MICROSECOND;
    const char *label = flag_names[event->flag].label;
    char bytes[BYTES_TEXT_SIZE];
    struct phrase meaning;

    event_describe(event, listing->lexicon, &meaning);
    printf("%6zu ", event->line);
    if (listing->facts->timed)
        printf("%4" PRId64 ".%06" PRId64 " ", time_us / 1000000, time_us % 1000000);
    printf(" %-9s %-15s %s%s%s%s%s\n",
           bytes_text(event->bytes, event->bytes ? event->length : 0, bytes), event_name(event),
           event->guess ? "guess: " : "", label ? label : "", label ? ": " : "", meaning.text,
           event->restated ? " (restated)" : "");
    return !ferror(stdout);
}

bool trace_decode(struct source *source, const struct survey *survey,
                  const struct trace_args *options, struct fault *fault)
{
    const struct subject *subject = &survey->subject;
    struct listing listing = {&source->facts, subject->lexicon};

    (void)options;
    if (source_is_live(source))
        setvbuf(stdout, NULL, _IOLBF, 0);
    printf("# %s%s at 0x%02x%s\n", subject->lexicon->table->chip,
           subject->on_chip.guess ? " (guess)" : "", subject->address,
           subject->on_address.guess ? " (guess)" : "");
    if (subject->lost_sync)
        puts("# The sniffer lost sync. Each address is read as the byte that came after it.");
    return decoder_run(source, survey,
                       &(struct listener){.event = event_print, .context = &listing}, fault);
}
