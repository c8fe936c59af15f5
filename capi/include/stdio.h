/* Every stream is the console. */
#ifndef _EOS_STDIO_H
#define _EOS_STDIO_H

#include <stddef.h>

#define EOF (-1)
#define BUFSIZ 8192

typedef int ssize_t;
typedef struct _eos_file FILE;
#define stdout ((FILE *)1)
#define stderr ((FILE *)2)
#define stdin ((FILE *)3)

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
int putc(int, FILE *);
size_t fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *);

#define _EOS_SCANS(format, rest) __attribute__((__format__(__scanf__, format, rest)))

int scanf(const char *, ...) _EOS_SCANS(1, 2);
int fscanf(FILE *, const char *, ...) _EOS_SCANS(2, 3);
int sscanf(const char *, const char *, ...) _EOS_SCANS(2, 3);
int vscanf(const char *, __builtin_va_list) _EOS_SCANS(1, 0);
int vfscanf(FILE *, const char *, __builtin_va_list) _EOS_SCANS(2, 0);
int vsscanf(const char *, const char *, __builtin_va_list) _EOS_SCANS(2, 0);

int getchar(void);
int getc(FILE *);
int fgetc(FILE *);
int ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *);
ssize_t getline(char **, size_t *, FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);

int feof(FILE *);
int ferror(FILE *);
void clearerr(FILE *);
int fileno(FILE *);

/* Output is never held back, so these change nothing. */
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int fflush(FILE *);
int setvbuf(FILE *, char *, int, size_t);
void setbuf(FILE *, char *);
void setlinebuf(FILE *);

/* eOS has no files. These let a program compile, so that its calls can be refused by name. */
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
FILE *fopen(const char *, const char *);
int fclose(FILE *);

#endif
