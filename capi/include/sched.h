#ifndef _EOS_SCHED_H
#define _EOS_SCHED_H

#include <time.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2

/* 0 for SCHED_OTHER. Otherwise from 1 to 63, which is the most urgent. */
struct sched_param {
    int sched_priority;
};

int sched_yield(void);
int sched_get_priority_min(int);
int sched_get_priority_max(int);

/* As on Linux, these act on the calling thread. */
int sched_getscheduler(pid_t);
int sched_setscheduler(pid_t, int, const struct sched_param *);
int sched_getparam(pid_t, struct sched_param *);
int sched_setparam(pid_t, const struct sched_param *);
int sched_rr_get_interval(pid_t, struct timespec *);

#endif
