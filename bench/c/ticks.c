/* Instructions that a tick takes from a busy task: with nothing asleep, then with 250 long sleepers.
 * Run with SHIFT=0, where the time-stamp counter advances by one per instruction. */
#include "port.h"

#define CROWD 250
#ifndef PASSES
#define PASSES 128
#endif

enum { HIGH = 1, MAIN = 2 };

/* Spins in a loop of exactly 206 instructions and returns the excess of the first longer pass. */
static inline unsigned next_gap(void) {
    unsigned excess;
    __asm__ volatile("rdtsc; nop; nop; nop; nop\n"
                     "1: mov %%eax, %%ecx; .rept 200; nop; .endr\n"
                     "rdtsc; mov %%eax, %%edx; sub %%ecx, %%edx; sub $206, %%edx; jz 1b"
                     : "=d"(excess) : : "eax", "ecx", "memory");
    return excess;
}

static void report_worst_tick(const char *name) {
    b_sleep(2);
    unsigned worst = 0, first = b_ticks();
    for (int i = 0; i < PASSES; i++) {
        unsigned gap = next_gap();
        if (gap > worst) worst = gap;
    }
    int ok = b_ticks() - first == PASSES;
    b_report(name, worst, ok);
}

static void sleeper(void *arg UNUSED) { b_sleep(100000); }

static void driver(void *arg UNUSED) {
    report_worst_tick("tick");
    for (int i = 0; i < CROWD; i++) b_spawn(1 + i, sleeper, HIGH);
    report_worst_tick("tick-250");
    b_exit();
}

void b_on_interrupt(void) {}

void b_main(void) { b_spawn(0, driver, MAIN); }
