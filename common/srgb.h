/* sRGB gray (IEC 61966-2-1) to and from linear light, where 0 is black and 1 is white. */
#ifndef COMMON_SRGB_H
#define COMMON_SRGB_H

#include <stdint.h>

#define LIGHT_WHITE 65535

double srgb_to_light(uint8_t gray);

/* Light outside 0 to 1 is clamped. */
uint8_t srgb_from_light(double light);

/* For inner loops: 256 entries, and LIGHT_WHITE + 1 entries. Each is built on first use. */
const uint16_t *srgb_to_light_table(void);
const uint8_t *srgb_from_light_table(void);

#endif
