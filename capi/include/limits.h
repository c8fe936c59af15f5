/* The compiler's own <limits.h> has all the limits, and includes the C library's. */
