/* For tests that look at the PC's hardware. */
#include "check.h"

static inline void out(int16u_t port, int8u_t value) {
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static inline int8u_t in(int16u_t port) {
    int8u_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline int interrupts_are_on(void) { return __builtin_ia32_readeflags_u32() >> 9 & 1; }

/* In virtual time, the time-stamp counter counts nanoseconds. */
static inline long long nanoseconds(void) { return __builtin_ia32_rdtsc(); }

/* The command ports of the interrupt controllers. Their masks are at the next. */
enum { FIRST_PIC = 0x20, SECOND_PIC = 0xA0 };

static inline int8u_t requested(int16u_t pic) {
    out(pic, 0x0A);
    return in(pic);
}

static inline int8u_t in_service(int16u_t pic) {
    out(pic, 0x0B);
    return in(pic);
}

/* The real-time clock serves as a device. It interrupts again only once it is answered. */
enum { CLOCK_LINE = 8 };

static inline void answer_clock(void) {
    out(0x70, 0x0C);
    in(0x71);
}

/* Has it interrupt 1024 times a second. */
static inline void start_clock(void) {
    out(0x70, 0x0A);
    out(0x71, 0x26);
    out(0x70, 0x0B);
    out(0x71, 0x42);
    answer_clock();
}
