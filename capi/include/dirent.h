/* eOS has no files. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_DIRENT_H
#define _EOS_DIRENT_H

#include <sys/types.h>

typedef struct _eos_folder DIR;

struct dirent {
    char d_name[256];
};

DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *);

#endif
