/* What the programs that are written for eOS alone share. */
#include <core/eos.h>

#define UNUSED __attribute__((unused))

/* Enters the kernel as the device on this line would. */
#define LINE 5
#define RAISE() __asm__ volatile("int %0" : : "i"(0x20 + LINE) : "memory")

/* With SHIFT=0, the time-stamp counter advances by one for each instruction. */
static inline unsigned instructions(void) {
    unsigned low;
    __asm__ volatile("rdtsc" : "=a"(low) : : "edx", "memory");
    return low;
}
