/* eOS has no files. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_SYS_STAT_H
#define _EOS_SYS_STAT_H

#include <sys/types.h>

#define S_IRWXU 0700
#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IXUSR 0100
#define S_IRWXG 070
#define S_IRGRP 040
#define S_IWGRP 020
#define S_IXGRP 010
#define S_IRWXO 07
#define S_IROTH 04
#define S_IWOTH 02
#define S_IXOTH 01

struct stat {
    mode_t st_mode;
    off_t st_size;
};

int stat(const char *, struct stat *);

#endif
