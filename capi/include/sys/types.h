#ifndef _EOS_SYS_TYPES_H
#define _EOS_SYS_TYPES_H

#include <stddef.h>

typedef int ssize_t, pid_t, clockid_t;
typedef unsigned mode_t, useconds_t;
typedef long off_t, time_t, clock_t, suseconds_t;

#endif
