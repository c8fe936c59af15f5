/* eOS has no named objects. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_SYS_SHM_H
#define _EOS_SYS_SHM_H

#include <sys/ipc.h>

#define SHM_RDONLY 010000

int shmget(key_t, size_t, int);
void *shmat(int, const void *, int);
int shmdt(const void *);
int shmctl(int, int, void *);

#endif
