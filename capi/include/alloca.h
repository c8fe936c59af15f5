#ifndef _EOS_ALLOCA_H
#define _EOS_ALLOCA_H

#define alloca(bytes) __builtin_alloca(bytes)

#endif
