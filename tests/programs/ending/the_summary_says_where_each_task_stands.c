// case: while (!declared_volatile) {} => is running at @loop; 
// case: while (!plain) {} => is running at @loop, in a loop that never looks again (is `volatile` missing?); 
// case: for (;;) strlen(text) && (declared_volatile = 0) => is running at @loop; 
// prints: spinner (tasks[0]), priority 10, is running
// prints: preempted (tasks[1]), priority 20, is ready at @endless; 
// prints: starved (tasks[2]), priority 30, is ready, and has never run; 
// cflags: -Os
#include "../check.h"

int plain;
volatile int declared_volatile;
char *volatile text = "some words";

TASK(spinner) {
    eos_sleep(1);
    CASE; // @loop
}

TASK(preempted) {
    for (;;) {} // @endless
}

TASK(starved) { plain = declared_volatile = 1; }

void eos_user_main(void) {
    spawn(spinner, NULL, 10);
    spawn(preempted, NULL, 20);
    spawn(starved, NULL, 30);
}
