/* eOS has no processes. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_SYS_WAIT_H
#define _EOS_SYS_WAIT_H

#include <sys/types.h>

#define WNOHANG 1
#define WIFEXITED(status) (((status) & 0x7F) == 0)
#define WEXITSTATUS(status) ((status) >> 8 & 0xFF)

pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);

#endif
