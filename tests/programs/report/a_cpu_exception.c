// case: zero = 7 / zero => divide error
// case: __builtin_trap() => invalid opcode
// case: zero = null[3] => page fault: a read of address 0xc, through a null pointer
// case: *null = 1 => page fault: a write to address 0x0, through a null pointer
// case: *(volatile char *)culprit = 1 => page fault: a write to ... code
// case: zero = null[0x30000000] => page fault: a read of address 0xc0000000, where there is no memory
// case: __asm__("mov %0, %%ds" : : "r"(0x1230)) => general protection fault
// status: 1
// prints: before\neos: error: ... at @fault, in culprit\n ... during tick 2, in culprit (tcb1)\n
// never: stack overflow
#include "culprit.h"

volatile int zero, *volatile null;

TASK(culprit) {
    eos_sleep(2);
    printf("before\n");
    CASE; // @fault
}
