/* The compiler's own <stdint.h> includes the C library's, which takes its types from the compiler. */
#ifdef __clang__
#include_next <stdint.h>
#else
#include <stdint-gcc.h>
#endif
