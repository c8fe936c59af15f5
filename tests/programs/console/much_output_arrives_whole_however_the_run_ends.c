/* This much takes another way out of QEMU than a little does. */
// flags: --ticks 0
// case: eos_exit(1) => the end
// case: __builtin_trap() => the end\neos: error: invalid opcode
// case: eos_reboot() => the end\neos: error: the machine has reset
// status: 1
// bars: 400 of 999
// prints: the end
#include "../check.h"

TASK(prints) {
    for (int i = 0; i < 400; i++) printf("%0999d\n", 0);
    printf("the end");
    CASE;
}

void eos_user_main(void) {
    spawn(prints, NULL, 10);
}
