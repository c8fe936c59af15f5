// status: 1
// prints: eos: error: ... triple fault
#include "../check.h"

void eos_user_main(void) {
    static const char no_table[6];
    __asm__ volatile("lidt %0; ud2" : : "m"(no_table));
}
