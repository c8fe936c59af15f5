/* The types come from the compiler. gcc keeps them under another name. */
#ifdef __clang__
#include_next <stdint.h>
#else
#include <stdint-gcc.h>
#endif
