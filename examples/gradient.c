/* A ramp from black to white. cc gradient.c $(pkg-config --cflags --libs oled) */
#include <oled.h>
#include <stdio.h>

int main(void)
{
    static uint8_t pixels[128 * 128]; /* the largest panel */
    struct oled *oled = oled_connect(NULL);
    unsigned width, height;

    if (!oled) {
        perror(oled_default_socket());
        return 1;
    }
    int result = oled_get_size(oled, &width, &height);
    if (result == 0) {
        for (unsigned i = 0; i < width * height && i < sizeof(pixels); i++)
            pixels[i] = (uint8_t)(i % width * 255 / (width - 1));
        result = oled_frame(oled, pixels, width, height, OLED_WAIT);
    }
    if (result < 0)
        fprintf(stderr, "%s\n", oled_error_message(oled));
    oled_disconnect(oled);
    return result < 0;
}
