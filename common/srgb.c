#include "common/srgb.h"

#include <math.h>
#include <pthread.h>

#include "common/util.h"

static uint16_t light_of_gray[256];
static uint8_t gray_of_light[LIGHT_WHITE + 1];

static double decode(double value)
{
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

double srgb_to_light(uint8_t gray)
{
    return decode(gray / 255.0);
}

uint8_t srgb_from_light(double light)
{
    const double value = light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1 / 2.4) - 0.055;

    return (uint8_t)lround(CLAMP(value, 0, 1) * 255);
}

static void build_tables(void)
{
    unsigned light = 0;

    for (unsigned gray = 0; gray < 256; gray++) {
        const double border = decode((gray + 0.5) / 255) * LIGHT_WHITE;

        light_of_gray[gray] = (uint16_t)lround(srgb_to_light((uint8_t)gray) * LIGHT_WHITE);
        while (light <= LIGHT_WHITE && light < border)
            gray_of_light[light++] = (uint8_t)gray;
    }
}

static pthread_once_t tables_built = PTHREAD_ONCE_INIT;

const uint16_t *srgb_to_light_table(void)
{
    pthread_once(&tables_built, build_tables);
    return light_of_gray;
}

const uint8_t *srgb_from_light_table(void)
{
    pthread_once(&tables_built, build_tables);
    return gray_of_light;
}
