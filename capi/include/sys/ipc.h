/* eOS has no named objects. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_SYS_IPC_H
#define _EOS_SYS_IPC_H

#include <sys/types.h>

typedef int key_t;

#define IPC_PRIVATE 0
#define IPC_RMID 0
#define IPC_SET 1
#define IPC_STAT 2
#define IPC_CREAT 01000
#define IPC_EXCL 02000
#define IPC_NOWAIT 04000

key_t ftok(const char *, int);

#endif
