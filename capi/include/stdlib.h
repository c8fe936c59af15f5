#ifndef _EOS_STDLIB_H
#define _EOS_STDLIB_H

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 0x7FFFFFFF

/* Memory from these is zero, and aligned to 16 bytes. Handlers may call them too. */
void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void free(void *);

int rand(void);
void srand(unsigned);

int abs(int);
int atoi(const char *);
long strtol(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);

void exit(int) __attribute__((__noreturn__));
void abort(void) __attribute__((__noreturn__));

#endif
