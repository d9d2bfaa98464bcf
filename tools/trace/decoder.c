/* The command table gives the bytes their meaning; the simulator knows where RAM bytes land. */
#include "tools/trace/decoder.h"

#include "tools/trace/replay_sim.h"

#define LOCK_BIT 0x04

struct decoder {
    const struct identity *identity;
    const struct listener *listener;
    bool done;
    struct sim *sim; /* only for its RAM pointer; time never advances in it */
    struct splitter splitter;
    struct assembler assembler;

    /* Events that are still growing; none while the length is 0. */
    struct event command, run, foreign;
    bool run_crossed; /* one transaction went over the window's end */
    bool interrupted; /* RAM bytes have come while the command waits for arguments */
};

static struct event event_begin(const struct decoder *decoder, enum event_kind kind,
                                const struct transaction *transaction)
{
    return (struct event){
        .kind = kind,
        .line = transaction->line,
        .time_ns = transaction->start_ns,
        .guess = decoder->identity->lost_sync,
        .restated = transaction->kind == TRAFFIC_STATE,
    };
}

static void event_emit(struct decoder *decoder, const struct event *event)
{
    decoder->done = decoder->done || !decoder->listener->event(decoder->listener->context, event);
}

/*
 * Whether RAM bytes went past the window by mistake. Many drivers set the window once and let the
 * pointer wrap to begin each frame, so whole passes that wrap between transactions are no mistake.
 */
static bool run_overruns(const struct decoder *decoder)
{
    const struct event *run = &decoder->run;

    if (run->guess || run->length <= run->pointer.room)
        return false;
    return run->pointer.paged || decoder->run_crossed ||
           (run->length - run->pointer.room) % run->pointer.window != 0;
}

static void runs_end(struct decoder *decoder)
{
    struct event *run = &decoder->run, *foreign = &decoder->foreign;
    const bool run_first = run->line < foreign->line;
    struct event *const ordered[] = {run_first ? run : foreign, run_first ? foreign : run};

    if (run->flag == FLAG_NONE && run_overruns(decoder))
        run->flag = FLAG_OVERRUN;
    if (run->flag == FLAG_NONE && run->unknown > 0)
        run->flag = FLAG_NOT_SHOWN;
    for (size_t i = 0; i < ARRAY_SIZE(ordered); i++)
        if (ordered[i]->length > 0)
            event_emit(decoder, ordered[i]);
    run->length = foreign->length = 0;
    decoder->run_crossed = false;
}

static void note_emit(struct decoder *decoder, const struct transaction *transaction,
                      enum event_kind kind, enum flag flag, const uint8_t *bytes, size_t length)
{
    struct event event = event_begin(decoder, kind, transaction);

    event.flag = flag;
    event.bytes = bytes;
    event.length = length;
    runs_end(decoder);
    event_emit(decoder, &event);
}

static bool is_locked(const struct decoder *decoder)
{
    const struct command *lock = decoder->identity->index->known[KNOWN_LOCK];

    return lock && (sim_register(decoder->sim, lock->first) & LOCK_BIT);
}

static void command_emit(struct decoder *decoder, enum flag flag)
{
    decoder->command.flag = flag;
    decoder->command.command = decoder->assembler.command;
    decoder->command.bytes = decoder->assembler.bytes;
    decoder->command.length = decoder->assembler.length;
    runs_end(decoder);
    event_emit(decoder, &decoder->command);
}

static void command_end(struct decoder *decoder)
{
    const struct assembler *assembler = &decoder->assembler;
    const struct command *command = assembler->command;

    if (!command || command->hazard)
        command_emit(decoder, command ? FLAG_HAZARD : FLAG_UNKNOWN);
    else
        command_emit(decoder,
                     command->role != ROLE_LOCK && is_locked(decoder) ? FLAG_LOCKED : FLAG_NONE);
    if (command && command->role != ROLE_NOP && !decoder->identity->lost_sync)
        replay_sim_command(decoder->sim, decoder->identity, assembler->bytes, assembler->length);
}

/* Reports a command that still lacks arguments, once for each such command. */
static void command_interrupt(struct decoder *decoder)
{
    if (decoder->assembler.missing > 0 && !decoder->interrupted)
        command_emit(decoder, FLAG_INCOMPLETE);
    decoder->interrupted = true;
}

static void command_abandon(struct decoder *decoder)
{
    command_interrupt(decoder);
    decoder->assembler.missing = 0;
}

static void commands_take(struct decoder *decoder, const struct transaction *transaction,
                          const struct traffic *traffic)
{
    for (size_t i = 0; i < traffic->length; i++) {
        if (assembler_awaits_data(&decoder->assembler, decoder->identity->index))
            command_abandon(decoder);
        if (decoder->assembler.missing == 0) {
            decoder->command = event_begin(decoder, EVENT_COMMAND, transaction);
            decoder->command.time_ns = traffic->start_ns + (int64_t)i * traffic->byte_ns;
            decoder->interrupted = false;
        }
        if (assembler_take(&decoder->assembler, decoder->identity->index, traffic->bytes[i]))
            command_end(decoder);
    }
}

static void data_take(struct decoder *decoder, const struct transaction *transaction,
                      const struct traffic *traffic)
{
    const struct sim_pointer pointer = sim_pointer(decoder->sim);
    const bool reaches_ram = assembler_allows_ram(&decoder->assembler, decoder->identity->index);
    struct event *run = &decoder->run;

    command_interrupt(decoder);
    if (run->length == 0) {
        *run = event_begin(decoder, EVENT_DATA, transaction);
        run->pointer = pointer;
        run->flag = is_locked(decoder) ? FLAG_LOCKED : reaches_ram ? FLAG_NONE : FLAG_STRAY_DATA;
    }
    run->length += traffic->length;
    run->unknown += decoder->splitter.unknown ? traffic->length : 0;
    for (size_t i = 0; i < traffic->length; i++)
        run->lit += traffic->bytes[i] != 0;
    decoder->run_crossed |= traffic->length > pointer.room;
    if (reaches_ram)
        sim_receive(
            decoder->sim,
            &(struct traffic){.data = true, .bytes = traffic->bytes, .length = traffic->length});
}

static void traffic_take(struct decoder *decoder, const struct transaction *transaction,
                         const struct traffic *traffic)
{
    const struct opcode_index *index = decoder->identity->index;
    struct traffic rest = *traffic;

    if (!traffic->data) {
        commands_take(decoder, transaction, traffic);
        return;
    }
    for (; rest.length > 0 && assembler_awaits_data(&decoder->assembler, index); rest.length--)
        if (assembler_take(&decoder->assembler, index, *rest.bytes++))
            command_end(decoder);
    if (rest.length > 0)
        data_take(decoder, transaction, &rest);
}

static void write_take(struct decoder *decoder, const struct transaction *transaction)
{
    struct splitter *splitter = &decoder->splitter;
    struct traffic traffic;

    splitter_load(splitter, transaction);
    if (transaction->begins && splitter->end > 0 && !control_is_proper(transaction->bytes[0]))
        note_emit(decoder, transaction, EVENT_CONTROL, FLAG_CONTROL, transaction->bytes, 1);
    while (splitter_next(splitter, &traffic)) {
        if (splitter_lacks_commands(splitter)) {
            decoder->assembler.missing = 0;
            note_emit(decoder, transaction, EVENT_GAP, FLAG_NOT_SHOWN, NULL, traffic.length);
        } else {
            traffic_take(decoder, transaction, &traffic);
        }
    }
    if (splitter->refused || (transaction->ack == TRACE_NAK && transaction->length == 0))
        note_emit(decoder, transaction, EVENT_ADDRESS, FLAG_NAK, NULL,
                  transaction->length - splitter->end);
    else if (transaction->begins && transaction->length == 0)
        note_emit(decoder, transaction, EVENT_ADDRESS, FLAG_NONE, NULL, 0);
}

/* A sniffer that misses an address shows the byte after it in its place. */
static void fragment_take(struct decoder *decoder, const struct transaction *transaction)
{
    const bool control = control_is_proper(transaction->address);
    struct traffic traffic = {
        .start_ns = transaction->start_ns, .bytes = &transaction->address, .length = 1};

    if (transaction->begins && control)
        note_emit(decoder, transaction, EVENT_CONTROL, FLAG_NONE, &transaction->address, 1);
    else if (transaction->begins)
        traffic_take(decoder, transaction, &traffic);
    traffic.data = transaction->address == CONTROL_DATA;
    traffic.bytes = transaction->bytes;
    traffic.length = transaction->length;
    traffic_take(decoder, transaction, &traffic);
    if (transaction->ends)
        command_abandon(decoder);
}

static void addressed_take(struct decoder *decoder, const struct transaction *transaction)
{
    if (transaction->address == decoder->identity->address) {
        if (transaction->kind == TRAFFIC_FAILED)
            note_emit(decoder, transaction, EVENT_ADDRESS, FLAG_FAILED, transaction->bytes,
                      transaction->length);
        else if (transaction->read && transaction->ack != TRACE_NAK)
            note_emit(decoder, transaction, EVENT_READ, FLAG_NONE,
                      transaction->unknown ? NULL : transaction->bytes, transaction->length);
        else
            write_take(decoder, transaction);
    } else if (decoder->identity->lost_sync) {
        if (!transaction->read)
            fragment_take(decoder, transaction);
    } else if (transaction->begins) {
        if (decoder->foreign.length == 0)
            decoder->foreign = event_begin(decoder, EVENT_FOREIGN, transaction);
        decoder->foreign.length++;
    }
}

static bool decoder_take(void *context, const struct transaction *transaction)
{
    struct decoder *decoder = context;
    const struct listener *listener = decoder->listener;

    if (transaction->kind == TRAFFIC_RESET) {
        command_abandon(decoder);
        note_emit(decoder, transaction, EVENT_RESET, FLAG_NONE, NULL, 0);
        sim_receive(decoder->sim, &(struct traffic){.kind = TRAFFIC_RESET});
    } else if (transaction->kind == TRAFFIC_LOST) {
        command_abandon(decoder);
        note_emit(decoder, transaction, EVENT_GAP, FLAG_LOST, NULL, 0);
    } else if (transaction->addressed) {
        addressed_take(decoder, transaction);
    }
    return !decoder->done &&
           (!listener->transaction || listener->transaction(listener->context, transaction));
}

bool decoder_run(struct source *source, const struct analysis *analysis,
                 const struct listener *listener, struct fault *fault)
{
    struct decoder decoder = {
        .identity = &analysis->identity,
        .listener = listener,
        .sim = replay_sim_create(analysis, fault),
        .splitter.ignores_naks = analysis->identity.unanswered,
    };
    const bool read = decoder.sim && source_read(source, decoder_take, &decoder, fault);

    if (read) {
        command_abandon(&decoder);
        runs_end(&decoder);
    }
    sim_destroy(decoder.sim);
    return read;
}
