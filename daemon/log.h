/* Lines on stderr, with control characters escaped. Never from the refresh thread. */
#ifndef DAEMON_LOG_H
#define DAEMON_LOG_H

__attribute__((format(printf, 1, 2))) void log_error(const char *format, ...);
__attribute__((format(printf, 1, 2))) void log_warning(const char *format, ...);
__attribute__((format(printf, 1, 2))) void log_info(const char *format, ...);

#endif
