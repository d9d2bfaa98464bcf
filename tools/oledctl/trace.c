/* oledctl trace: analyses a trace, then hands it to one of the verbs in trace/. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/image/formats.h"
#include "tools/oledctl/trace/verbs.h"

static const char *const names[] = {"summary", "decode", "render", "script", NULL};

static const struct verb {
    trace_verb *run;
    const char *options[9]; /* beside the common ones; ends with NULL */
} verbs[] = {
    {trace_summary, {"json"}},
    {trace_decode, {NULL}},
    {trace_render, {"output", "at", "exposure", "scale", "rotate", "animate", "from", "fps"}},
    {trace_script, {"output", "force"}},
};

bool trace_require_sync(const struct analysis *analysis, const char *what, struct fault *fault)
{
    const struct bus_counts *counts = &analysis->counts;

    return !analysis->identity.lost_sync ||
           fault_set(fault, FAULT_BAD_REQUEST,
                     "the sniffer lost sync: %zu of %zu starts have no usable address, so any %s "
                     "would be invented. 'oledctl trace summary' tells what can be guessed",
                     counts->empty + counts->strays, counts->empty + counts->transactions, what);
}

static enum cli_exit render_options_check(const struct cli *cli, struct trace_args *options)
{
    if (!options->output)
        return cli_usage(cli, "trace render needs -o OUT.png, -o OUT.gif or -o -");

    const char *dot = strrchr(options->output, '.');

    if (options->animate && dot && strcasecmp(dot, ".png") == 0)
        return cli_usage(cli, "an animation is a GIF; write it to OUT.gif");
    options->animate |= dot && strcasecmp(dot, ".gif") == 0;
    if (!options->animate && options->from_ns > 0)
        return cli_usage(cli, "--from goes with an animation; for one picture, use --at");
    if (strcmp(options->output, "-") == 0 && isatty(STDOUT_FILENO))
        return cli_usage(cli, "a picture would garble the terminal; redirect it");
    return CLI_DONE;
}

static bool is_same_file(FILE *stream, const char *path)
{
    struct stat open, named;

    return path && fstat(fileno(stream), &open) == 0 && S_ISREG(open.st_mode) &&
           stat(path, &named) == 0 && open.st_dev == named.st_dev && open.st_ino == named.st_ino;
}

/* Any two signals decode to something, so a guess stands only if it leads to a panel. */
static bool guess_check(const struct source *source, const struct session_channels *channels,
                        const struct analysis *analysis, struct fault *fault)
{
    const struct identity *identity = &analysis->identity;

    if (identity->lost_sync || analysis->counts.addresses[identity->address].transactions == 0)
        return fault_set(
            fault, FAULT_NOT_FOUND,
            "%s: no channels are called SCL and SDA, and the busiest, %s and %s, carry "
            "no I2C traffic to a panel; name them with --scl and --sda",
            source->name, channels->scl, channels->sda);
    cli_warn("took %s for SCL and %s for SDA; --scl and --sda name others", channels->scl,
             channels->sda);
    return true;
}

/* As analysis_run(), but the file may also be a sigrok session, or a picture given by mistake. */
static bool input_analyse(struct source *source, const struct trace_args *options,
                          struct analysis *analysis, struct fault *fault)
{
    struct session_channels channels = options->channels;
    uint8_t head[FORMAT_HEAD_SIZE];

    if (!source_keep(source, fault))
        return false;

    const size_t size = source_peek(source, head, sizeof(head));

    if (session_recognise(head, size))
        return session_decode(source, &channels, fault) &&
               analysis_run(analysis, source, &options->hints, fault) &&
               (!channels.guessed || guess_check(source, &channels, analysis, fault));
    if (analysis_run(analysis, source, &options->hints, fault))
        return true;

    const struct format *format = format_recognise(head, size);

    if (format && source->facts.binary)
        fault_set(fault, FAULT_BAD_REQUEST,
                  "%s: this is a %s file, not a trace; 'oledctl trace --help' lists the formats",
                  source->name, format->name);
    return false;
}

static bool verb_run(const struct verb *verb, struct source *source, struct analysis *analysis,
                     const struct trace_args *options, struct fault *fault)
{
    const struct trace_facts *facts = &analysis->facts;

    if (is_same_file(source->stream, options->output))
        return fault_set(fault, FAULT_BAD_REQUEST, "%s is the trace itself", options->output);
    /* With nothing left to find out, a pipe is decoded as its lines come. */
    if (verb->run == trace_decode && source_is_live(source) && options->hints.table &&
        options->hints.address != UNSET) {
        panel_identify(analysis, &options->hints);
        facts = &source->facts;
    } else if (!input_analyse(source, options, analysis, fault)) {
        return false;
    }
    if (!verb->run(source, analysis, options, fault))
        return false;
    if (facts->skipped > 0 && verb->run != trace_summary)
        cli_warn("skipped %zu line%s of %s; the first is line %zu", facts->skipped,
                 plural(facts->skipped), source->name, facts->first_skipped);
    return true;
}

static enum cli_exit input_process(const struct verb *verb, const struct trace_args *options)
{
    struct fault fault;
    struct source source;
    FILE *stream = cli_open_input(options->input, &fault);

    if (!stream)
        return cli_fail("%s", fault.message);
    source_open(&source, stream, stream == stdin ? "standard input" : options->input,
                &options->reading);

    struct analysis *analysis = calloc(1, sizeof(*analysis));
    const bool done = analysis ? verb_run(verb, &source, analysis, options, &fault)
                               : fault_set(&fault, FAULT_SYSTEM, "out of memory");

    free(analysis);
    source_close(&source);
    cli_close_input(stream);
    return done ? CLI_DONE : cli_fail("%s", fault.message);
}

static enum cli_exit trace_run(struct cli *cli, char **argv)
{
    struct trace_args options;
    unsigned index;

    if (!argv[1])
        return cli_usage(cli, "trace needs an action: summary, decode, render or script");
    if (!option_choice(cli, "action", argv[1], names, &index))
        return CLI_USAGE;

    const struct verb *verb = &verbs[index];
    enum cli_exit status = trace_args_parse(cli, argv + 1, verb->options, &options);

    if (status == CLI_DONE && verb->run == trace_render)
        status = render_options_check(cli, &options);
    return status == CLI_DONE ? input_process(verb, &options) : status;
}

const struct subcommand subcommand_trace = {
    .name = "trace",
    .summary = "Diagnose, decode or render a bus trace",
    .help =
        "Usage: oledctl trace summary [--json] [OPTION...] FILE|-\n"
        "       oledctl trace decode [OPTION...] FILE|-\n"
        "       oledctl trace render [OPTION...] FILE|- -o OUT.png|OUT.gif|-\n"
        "       oledctl trace script [--force] [OPTION...] FILE|- [-o OUT]\n"
        "\n"
        "Tells what a trace did to a panel: its statistics and verdicts, each command, the\n"
        "picture on the glass, or the init as a script. It needs no daemon.\n"
        "\n"
        "Formats, known by their content:\n"
        "  the kernel's trace  i2c_write: i2c-1 #0 a=03c f=0000 l=2 [00-ae]\n"
        "  a sniffer's lines   S,0x3C,W,A,0x00,0xAE,P or [0x78+0x00+0xAE+] or s78a00aAEap\n"
        "  lines of hex        00 AE, from the control byte on\n"
        "  sigrok, PulseView   I2C annotations; or a session (.sr), if sigrok-cli is installed\n"
        "  Saleae              an I2C export, with its header\n"
        "  a recording         from 'oledctl record'\n"
        "\n"
        "Options:\n"
        "  --address N         the panel's 7-bit address; the default follows the evidence\n"
        "  --chip CHIP         such as ssd1306 or sh1106; the default follows the evidence\n"
        "  --panel CHIP-WxH    the chip and the glass, such as ssd1306-128x32\n"
        "  --sample-rate HZ    of a sigrok capture\n"
        "  --scl NAME, --sda NAME\n"
        "                      a session's channels; default: by their names, else the busiest\n"
        "  --bus-hz HZ         gives the time where the trace does not; default 400000\n"
        "  --json              summary: print one line of JSON\n"
        "  --output FILE       render, script: where to write; -o for short\n"
        "  --at SECONDS        render: the moment, from the start; default: the end\n"
        "  --exposure SECONDS  render: how long the light is summed; default 0.25\n"
        "  --scale N           render: make each pixel N by N, up to 64\n"
        "  --rotate 0|90|180|270\n"
        "                      render: undo this clockwise turn; default: the recording's\n"
        "  --animate           render: write a GIF, as for a name that ends in .gif\n"
        "  --from SECONDS      render: where an animation begins; it ends with --at\n"
        "  --fps N             render: frames a second, up to 50; default 10\n"
        "  --force             script: keep dangerous and unknown commands\n"
        "\n"
        "Examples:\n"
        "  oledctl trace summary capture.txt\n"
        "  oledctl trace decode --chip sh1106 capture.csv | less\n"
        "  oledctl trace render capture.txt --scale 4 -o glass.png\n"
        "  oledctl trace script capture.txt | oledctl run -\n",
    .run = trace_run,
};
