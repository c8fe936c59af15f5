#ifndef _EOS_STRINGS_H
#define _EOS_STRINGS_H

#include <string.h>

/* The rest is in <string.h>. These are not, since many programs have an `index` of their own. */
char *index(const char *, int);
char *rindex(const char *, int);

#endif
