/*
 * The one list of the requests that draw. The protocol's table, the daemon's handlers and the
 * canvas each expand it. A request NAME needs NAME_fields in proto/requests_canvas.c and a
 * function draw_NAME() in daemon/canvas/.
 *
 * X(name, shared fields, reply, whether the pixels depend on the mode, help, an example's fields)
 */
#ifndef PROTO_DRAWING_REQUESTS_H
#define PROTO_DRAWING_REQUESTS_H

#define DRAWING_REQUESTS(X)                                                                      \
    X(frame, replacing, unseen_reply, false, "Replace the picture, or a rectangle of it",        \
      ",\"format\":\"gray8\",\"width\":2,\"height\":2,\"data\":\"AFWq/w==\"")                    \
    X(blit, blending, unseen_reply, false, "Draw pixels over the picture, clipped at its edges", \
      ",\"format\":\"mono\",\"width\":8,\"height\":4,\"y\":8,\"data\":\"GDx+/w==\"")             \
    X(clear, NULL, unseen_reply, false, "Clear the picture, or a rectangle of it", "")           \
    X(pixel, blending, unseen_reply, false, "Draw a pixel", ",\"x\":10,\"y\":10")                \
    X(line, blending, unseen_reply, true, "Draw a line",                                         \
      ",\"x1\":0,\"y1\":4,\"x2\":127,\"y2\":60")                                                 \
    X(rect, blending, unseen_reply, true, "Draw a rectangle",                                    \
      ",\"x\":8,\"y\":8,\"width\":40,\"height\":20,\"fill\":true")                               \
    X(rounded_rect, blending, unseen_reply, true,                                                \
      "Draw a rectangle with round corners, by default of radius 6",                             \
      ",\"x\":8,\"y\":8,\"width\":40,\"height\":20")                                             \
    X(circle, blending, unseen_reply, true, "Draw a circle", ",\"x\":64,\"y\":32,\"radius\":20") \
    X(triangle, blending, unseen_reply, true, "Draw a triangle",                                 \
      ",\"x1\":8,\"y1\":8,\"x2\":8,\"y2\":28,\"x3\":26,\"y3\":18,\"fill\":true")                 \
    X(gradient, blending, unseen_reply, false, "Fill a rectangle with a ramp of gray",           \
      ",\"direction\":\"down\"")                                                                 \
    X(progress, blending, unseen_reply, true, "Draw a progress bar",                             \
      ",\"value\":40,\"y\":48,\"height\":12")                                                    \
    X(sparkline, blending, unseen_reply, true, "Draw a small chart",                             \
      ",\"values\":[3,1,4,1,5,9,2,6]")                                                           \
    X(text, blending, text_reply, true, "Draw text", ",\"text\":\"21.5 °C\",\"x\":0,\"y\":8")

#endif
