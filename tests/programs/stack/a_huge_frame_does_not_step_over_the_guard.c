// status: 1
// prints: eos: error: stack overflow: main has outgrown
#include "../check.h"

void eos_user_main(void) {
    char huge[200000];
    __asm__ volatile("" : : "r"(huge));
    pass();
}
