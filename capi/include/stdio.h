/* Output only. Both streams are the console. */
#ifndef _EOS_STDIO_H
#define _EOS_STDIO_H

#include <stddef.h>

#define EOF (-1)

typedef struct _eos_file FILE;
#define stdout ((FILE *)1)
#define stderr ((FILE *)2)

#define _EOS_FORMAT(format, rest) __attribute__((__format__(__printf__, format, rest)))

int printf(const char *, ...) _EOS_FORMAT(1, 2);
int fprintf(FILE *, const char *, ...) _EOS_FORMAT(2, 3);
int sprintf(char *, const char *, ...) _EOS_FORMAT(2, 3);
int snprintf(char *, size_t, const char *, ...) _EOS_FORMAT(3, 4);
int vprintf(const char *, __builtin_va_list) _EOS_FORMAT(1, 0);
int vfprintf(FILE *, const char *, __builtin_va_list) _EOS_FORMAT(2, 0);
int vsprintf(char *, const char *, __builtin_va_list) _EOS_FORMAT(2, 0);
int vsnprintf(char *, size_t, const char *, __builtin_va_list) _EOS_FORMAT(3, 0);

int puts(const char *);
int fputs(const char *, FILE *);
int putchar(int);
int fputc(int, FILE *);
int fflush(FILE *);

#endif
