#include "tools/trace/splitter.h"

void splitter_load(struct splitter *splitter, const struct transaction *transaction)
{
    if (transaction->begins) {
        splitter->refused =
            transaction->read || (transaction->ack == TRACE_NAK && !splitter->ignores_naks);
        splitter->control.governs = false;
    }
    splitter->transaction = transaction;
    splitter->at = 0;
    splitter->end = splitter->ignores_naks ? transaction->length : transaction->accepted;
    if (splitter->refused)
        splitter->end = 0;
    splitter->refused |= splitter->end < transaction->length;
}

bool splitter_next(struct splitter *splitter, struct traffic *traffic)
{
    const struct transaction *transaction = splitter->transaction;
    const size_t known_end = MIN(splitter->end, transaction->length - transaction->unknown);
    struct i2c_control *control = &splitter->control;
    const size_t known = i2c_control_split(control, transaction->bytes, &splitter->at, known_end);

    if (splitter->at == splitter->end)
        return false;
    splitter->unknown = known == 0;
    /* If further control bytes are among the unknown ones, the rest is taken for commands. */
    if (splitter->unknown && (!control->governs || (control->byte & CONTROL_SINGLE)))
        *control = (struct i2c_control){.governs = true};
    *traffic = (struct traffic){
        .kind = transaction->kind,
        .data = control->byte & CONTROL_DATA,
        .start_ns = transaction->start_ns + (int64_t)splitter->at * transaction->byte_ns,
        .byte_ns = transaction->byte_ns,
        .length = splitter->unknown ? splitter->end - splitter->at : known,
        .bytes = transaction->bytes + splitter->at,
    };
    splitter->at += traffic->length;
    return true;
}
