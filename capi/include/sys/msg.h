/* eOS has no named objects. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_SYS_MSG_H
#define _EOS_SYS_MSG_H

#include <sys/ipc.h>

int msgget(key_t, int);
int msgsnd(int, const void *, size_t, int);
ssize_t msgrcv(int, void *, size_t, long, int);
int msgctl(int, int, void *);

#endif
