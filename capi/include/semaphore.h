#ifndef _EOS_SEMAPHORE_H
#define _EOS_SEMAPHORE_H

#include <time.h>

typedef struct {
    int _private[4];
} sem_t;

int sem_init(sem_t *, int, unsigned);
int sem_destroy(sem_t *);
int sem_wait(sem_t *);
int sem_trywait(sem_t *);
int sem_timedwait(sem_t *, const struct timespec *);
int sem_post(sem_t *);
int sem_getvalue(sem_t *, int *);

/* eOS has no named objects. These let a program compile, so that its calls can be refused by name. */
#define SEM_FAILED ((sem_t *)0)
sem_t *sem_open(const char *, int, ...);
int sem_close(sem_t *);
int sem_unlink(const char *);

#endif
