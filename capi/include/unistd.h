#ifndef _EOS_UNISTD_H
#define _EOS_UNISTD_H

#include <getopt.h>
#include <sys/types.h>

typedef __INTPTR_TYPE__ intptr_t;

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);

#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE _SC_PAGESIZE
#define _SC_NPROCESSORS_CONF 83
#define _SC_NPROCESSORS_ONLN 84

long sysconf(int);
int getpagesize(void);
pid_t getpid(void);

unsigned sleep(unsigned);
int usleep(useconds_t);

void _exit(int) __attribute__((__noreturn__));

/* eOS has no processes. This lets a program compile, so that its call can be refused by name. */
pid_t fork(void);

#endif
