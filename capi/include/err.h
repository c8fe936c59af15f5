/* BSD's messages on stderr. Each begins with the program's name on Linux, and not here. */
#ifndef _EOS_ERR_H
#define _EOS_ERR_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static __inline void _eos_warn(const char *_cause, const char *_format, __builtin_va_list _rest) {
    if (_format) vfprintf(stderr, _format, _rest);
    fprintf(stderr, "%s%s\n", _format && _cause ? ": " : "", _cause ? _cause : "");
}

#define _EOS_WARN(cause)                \
    __builtin_va_list _rest;            \
    __builtin_va_start(_rest, _format); \
    _eos_warn(cause, _format, _rest);   \
    __builtin_va_end(_rest)

static __inline void warn(const char *_format, ...) { _EOS_WARN(strerror(errno)); }
static __inline void warnx(const char *_format, ...) { _EOS_WARN(NULL); }

static __inline __attribute__((__noreturn__)) void err(int _status, const char *_format, ...) {
    _EOS_WARN(strerror(errno));
    exit(_status);
}

static __inline __attribute__((__noreturn__)) void errx(int _status, const char *_format, ...) {
    _EOS_WARN(NULL);
    exit(_status);
}

#endif
