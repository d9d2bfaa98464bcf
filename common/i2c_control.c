#include "common/i2c_control.h"

size_t i2c_control_split(struct i2c_control *control, const uint8_t *bytes, size_t *at, size_t end)
{
    if (!control->governs && *at < end)
        *control = (struct i2c_control){.byte = bytes[(*at)++], .governs = true};
    if (*at >= end)
        return 0;
    control->governs = !(control->byte & CONTROL_SINGLE);
    return control->governs ? end - *at : 1;
}
