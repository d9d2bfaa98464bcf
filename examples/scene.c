/*
 * Renders a still life in soft light, as a PGM on stdout: a test picture with smooth shading.
 *
 *     scene 256 128 | oledctl show -
 *
 * Each object is a function that gives the distance to its surface, and rays march through them.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_SIDE 4096
#define TOUCH 0.002 /* a ray this near to a surface has hit it */
#define FAR 24.0

struct vec {
    double x, y, z; /* right, up, away */
};

static struct vec vec_step(struct vec from, struct vec direction, double length)
{
    return (struct vec){from.x + direction.x * length, from.y + direction.y * length,
                        from.z + direction.z * length};
}

static double vec_dot(struct vec a, struct vec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct vec vec_unit(struct vec v)
{
    return vec_step((struct vec){0}, v, 1 / sqrt(vec_dot(v, v)));
}

static double norm(double a, double b)
{
    return sqrt(a * a + b * b);
}

static double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

/* The union of two shapes, with a fillet of this size in the seam. */
static double blend(double a, double b, double fillet)
{
    const double overlap = clamp(1 - fabs(a - b) / fillet, 0, 1);

    return (a < b ? a : b) - overlap * overlap * fillet / 4;
}

static double table_distance(struct vec p)
{
    return p.y;
}

static double cup_distance(struct vec p)
{
    const double radius = norm(p.x, p.z);
    const double height = clamp(p.y, 0.15, 1.4);
    const double flare = 0.92 - 0.5 * pow((1.4 - height) / 1.25, 3);
    const double bowl = norm(radius - flare, p.y - height) * 0.7 - 0.03;
    const double handle =
        fmax(norm(norm(p.x - 1.1, p.y - 0.88) - 0.36, p.z) - 0.08, flare - radius);
    const double rim = clamp(radius, 0, 1.3);
    const double saucer = norm(radius - rim, p.y - 0.06 - 0.1 * rim * rim) - 0.04;

    return fmin(blend(bowl, handle, 0.08), saucer);
}

static double coffee_distance(struct vec p)
{
    return fmax(norm(p.x, p.z) - 0.9, fabs(p.y - 1.15) - 0.05);
}

static double pear_distance(struct vec p)
{
    const double belly = norm(norm(p.x, p.z), p.y - 0.72) - 0.76;
    const double neck = norm(norm(p.x - 0.1, p.z), p.y - 1.62) - 0.3;
    const double along = clamp(p.y - 1.85, 0, 0.33);
    const double stalk = norm(norm(p.x - 0.12 - along * along, p.z), p.y - 1.85 - along) - 0.05;

    return fmin(blend(belly, neck, 0.6), stalk);
}

static double plum_distance(struct vec p)
{
    return norm(norm(p.x, p.z), p.y - 0.42) - 0.42;
}

static const struct object {
    double (*distance)(struct vec p);
    struct vec place;
    double albedo, gloss;
} objects[] = {
    {table_distance, {0, 0, 0}, 0.3, 0},         {cup_distance, {0.85, 0, 0.25}, 0.95, 0.6},
    {coffee_distance, {0.85, 0, 0.25}, 0.01, 0}, {pear_distance, {-1.6, 0, 0.2}, 0.75, 0.4},
    {plum_distance, {-0.7, 0, -0.95}, 0.3, 1.5},
};

static double scene_distance(struct vec p, const struct object **nearest)
{
    double least = INFINITY;

    for (size_t i = 0; i < sizeof(objects) / sizeof(objects[0]); i++) {
        const double distance = objects[i].distance(vec_step(p, objects[i].place, -1));

        if (distance < least && nearest)
            *nearest = &objects[i];
        least = fmin(least, distance);
    }
    return least;
}

static struct vec scene_normal(struct vec p)
{
    const double here = scene_distance(p, NULL);

    return vec_unit((struct vec){scene_distance((struct vec){p.x + TOUCH, p.y, p.z}, NULL) - here,
                                 scene_distance((struct vec){p.x, p.y + TOUCH, p.z}, NULL) - here,
                                 scene_distance((struct vec){p.x, p.y, p.z + TOUCH}, NULL) - here});
}

/* How much of a wide lamp a point sees: the nearer a ray passes to something, the less. */
static double scene_visibility(struct vec p, struct vec toward)
{
    double visible = 1;

    for (double along = 0.03; along < 5 && visible > 0;) {
        const double clearance = scene_distance(vec_step(p, toward, along), NULL);

        visible = fmin(visible, 6 * clearance / along);
        along += clamp(clearance, 0.02, 0.3);
    }
    return fmax(visible, 0);
}

/* A lamp from the upper left makes a pool of light; the room adds a little from all sides. */
static double surface_light(const struct object *object, struct vec p, struct vec ray)
{
    const struct vec lamp = vec_unit((struct vec){-0.75, 0.62, -0.5});
    const struct vec normal = scene_normal(p);
    const struct vec halfway = vec_unit(vec_step(lamp, ray, -1));
    const double pool = exp(-pow(norm(p.x / 3.2, (p.z + 0.3) / 2.0), 4));
    const double direct = scene_visibility(vec_step(p, normal, 0.01), lamp);
    const double open = clamp(scene_distance(vec_step(p, normal, 0.3), NULL) / 0.3, 0, 1);
    const double diffuse = 1.1 * direct * fmax(vec_dot(normal, lamp), 0) + 0.14 * open;
    const double highlight = direct * pow(fmax(vec_dot(normal, halfway), 0), 50);

    return pool * (object->albedo * diffuse + object->gloss * highlight);
}

/* u and v run right and up from the picture's centre; 2 by 1 of them hold the whole scene. */
static double camera_light(double u, double v)
{
    const struct vec eye = {0, 3.5, -9};
    const struct vec ahead = vec_unit((struct vec){0, -0.288, 1});
    const struct vec right = {1, 0, 0}, up = {0, ahead.z, -ahead.y};
    const struct vec ray = vec_unit(vec_step(vec_step(ahead, right, u * 0.32), up, v * 0.32));

    for (double along = 6; along < FAR;) {
        const struct vec p = vec_step(eye, ray, along);
        const struct object *nearest = objects;
        const double distance = scene_distance(p, &nearest);

        if (distance < TOUCH)
            return surface_light(nearest, p, ray);
        along += distance;
    }
    return 0;
}

/* Four rays a pixel, averaged as light and then encoded as sRGB. */
static int pixel_gray(double x, double y, double pixel_size)
{
    static const double offsets[][2] = {{.125, .625}, {.375, .125}, {.625, .875}, {.875, .375}};
    double light = 0;

    for (int i = 0; i < 4; i++)
        light +=
            fmin(camera_light((x + offsets[i][0]) * pixel_size, -(y + offsets[i][1]) * pixel_size),
                 1) /
            4;
    return (int)lround(255 *
                       (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

static int side_parse(const char *text)
{
    char *end;
    const long side = strtol(text, &end, 10);

    return *end == '\0' && side >= 1 && side <= MAX_SIDE ? (int)side : 0;
}

int main(int argc, char **argv)
{
    const int width = argc == 1 ? 128 : argc == 3 ? side_parse(argv[1]) : 0;
    const int height = argc == 3 ? side_parse(argv[2]) : 64;

    if (!width || !height) {
        fprintf(stderr, "usage: scene [WIDTH HEIGHT] > scene.pgm   (each 1 to %d)\n", MAX_SIDE);
        return 2;
    }
    printf("P5\n%d %d\n255\n", width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            putchar(pixel_gray(x - width / 2.0, y - height / 2.0, fmax(2.0 / width, 1.0 / height)));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("scene");
        return 1;
    }
    return 0;
}
