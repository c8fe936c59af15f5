#ifndef _EOS_SYS_TYPES_H
#define _EOS_SYS_TYPES_H

#include <stddef.h>

typedef int ssize_t, pid_t, clockid_t;
typedef unsigned mode_t, useconds_t;
typedef long off_t, time_t, clock_t, suseconds_t;

typedef unsigned long pthread_t;
typedef struct { int _private[8]; } pthread_attr_t;
typedef struct { int _private[4]; } pthread_once_t;
typedef unsigned pthread_key_t;
typedef struct { int _private[7], _type; } pthread_mutex_t;
typedef struct { int _private[4]; } pthread_mutexattr_t;
typedef struct { int _private[8]; } pthread_spinlock_t;
typedef struct { int _private[5]; } pthread_cond_t;
typedef struct { int _private[3]; } pthread_condattr_t;
typedef struct { int _private[9]; } pthread_rwlock_t;
typedef struct { int _private[2]; } pthread_rwlockattr_t;
typedef struct { int _private[6]; } pthread_barrier_t;
typedef struct { int _private[2]; } pthread_barrierattr_t;

/* Programs that were written for glibc count on these. */
typedef __INT8_TYPE__ int8_t;
typedef __INT16_TYPE__ int16_t;
typedef __INT32_TYPE__ int32_t;
typedef __INT64_TYPE__ int64_t;
typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong;
typedef unsigned long long u_int64_t;

#endif
