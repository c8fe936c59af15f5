/* Neither frame writes to the canary, and both return before the next switch. */
// flags: --check
// case: report() => @report, in report
// case: fill(5000) => in fill
// status: 1
// prints: eos: error: stack overflow: culprit (tcb1) has outgrown its stack of 4096 bytes\n
// never: written\n
#include <stdio.h>
#include <stdlib.h>

#include "../report/culprit.h"

UNUSED static void report(void) { // @report
    char line[6000];
    strcpy(line, "written");
    puts(line);
}

UNUSED static void fill(volatile int bytes) {
    char line[bytes];
    strcpy(line, "written");
    puts(line);
}

TASK(culprit) { CASE; }
