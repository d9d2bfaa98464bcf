/* The stretch of a video is steady. tests/e2e/test_picture_kinds.py has the still pictures. */
#include <stdlib.h>

#include "common/util.h"
#include "tests/support/unit.h"
#include "tools/image/photo.h"

enum {
    WIDTH = 40,
    HEIGHT = 25,
    FPS = 25,
    PROBE_GRAY = 110
};

/* Shows grays from `darkest` to `brightest`, and returns what became of one unchanging pixel. */
static int frame_show(struct photo *photo, unsigned darkest, unsigned brightest, unsigned lamp)
{
    static const struct target target = {.width = WIDTH, .height = HEIGHT, .photo.stretch = 100};
    uint8_t gray[WIDTH * HEIGHT];

    for (unsigned i = 0; i < ARRAY_SIZE(gray); i++)
        gray[i] = (uint8_t)(i < lamp ? UINT8_MAX : darkest + i % (brightest - darkest + 1));
    gray[ARRAY_SIZE(gray) - 1] = PROBE_GRAY;
    assert_true(photo_prepare(photo, &target, (struct picture_area){0, 0, WIDTH, HEIGHT}, true,
                              SECOND / FPS, gray));
    return gray[ARRAY_SIZE(gray) - 1];
}

static int still_show(unsigned darkest, unsigned brightest, unsigned lamp)
{
    return frame_show(&(struct photo){0}, darkest, brightest, lamp);
}

static void small_changes_leave_the_other_pixels_alone(void **state)
{
    struct photo photo = {0};
    const int first = frame_show(&photo, 40, 160, 0);
    uint32_t seed = 1;

    (void)state;
    assert_true(first > PROBE_GRAY + 20);
    for (int frame = 0; frame < 10 * FPS; frame++)
        assert_int_equal(
            frame_show(&photo, 35 + random_below(&seed, 11), 155 + random_below(&seed, 11), 0),
            first);
}

static void a_lamp_that_comes_on_dims_the_rest_slowly(void **state)
{
    struct photo photo = {0};
    int previous = frame_show(&photo, 40, 160, 0);

    (void)state;
    assert_true(previous - still_show(40, 160, 30) > 50);
    for (int frame = 0; frame < 8 * FPS; frame++) {
        const int gray = frame_show(&photo, 40, 160, 30);

        assert_in_range(previous - gray, 0, 4);
        previous = gray;
    }
    assert_true(abs(previous - still_show(40, 160, 30)) <= 2);
}

static void a_cut_is_followed_at_once(void **state)
{
    struct photo photo = {0};

    (void)state;
    frame_show(&photo, 0, 120, 0);
    assert_int_equal(frame_show(&photo, 60, 250, 0), still_show(60, 250, 0));
    assert_int_equal(frame_show(&photo, 0, 120, 0), still_show(0, 120, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_changes_leave_the_other_pixels_alone),
        cmocka_unit_test(a_lamp_that_comes_on_dims_the_rest_slowly),
        cmocka_unit_test(a_cut_is_followed_at_once),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
