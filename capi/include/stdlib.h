#ifndef _EOS_STDLIB_H
#define _EOS_STDLIB_H

#include <alloca.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 0x7FFFFFFF

/* Memory from these is zero, and aligned to 16 bytes. Handlers may call them too. */
void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *aligned_alloc(size_t, size_t);
int posix_memalign(void **, size_t, size_t);
void free(void *);

int rand(void);
int rand_r(unsigned *);
void srand(unsigned);
long random(void);
void srandom(unsigned);

/* The symbols that begin with _eos_math_ are explained in <math.h>. */
double drand48(void) __asm__("_eos_math_drand48");
double erand48(unsigned short[3]) __asm__("_eos_math_erand48");
long lrand48(void);
long nrand48(unsigned short[3]);
long mrand48(void);
long jrand48(unsigned short[3]);
void srand48(long);

typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);

int atoi(const char *);
long atol(const char *);
long long atoll(const char *);
long strtol(const char *, char **, int);
long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);

double atof(const char *) __asm__("_eos_math_atof");
float strtof(const char *, char **) __asm__("_eos_math_strtof");
double strtod(const char *, char **) __asm__("_eos_math_strtod");
static __inline__ long double strtold(const char *_text, char **_end) { return strtod(_text, _end); }

void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));

/* The environment is empty. */
char *getenv(const char *);

int atexit(void (*)(void));
void _Exit(int) __attribute__((__noreturn__));
void exit(int) __attribute__((__noreturn__));
void abort(void) __attribute__((__noreturn__));

#ifdef _EOS_CHECKED
#include <_eos/checked_stdlib.h>
#endif

#endif
