/* With interrupts off, the buffer is full when the end comes. */
// case: eos_exit(1) => the end
// case: eos_sleep(1) => the end\neos: error: cannot wait
// case: __builtin_trap() => the end\neos: error: invalid opcode
// case: eos_reboot() => the end\neos: error: the machine has reset
// status: 1
// bars: 20 of 999
// prints: the end
#include "../check.h"

TASK(prints) {
    eos_disable_interrupt();
    for (int i = 0; i < 20; i++) printf("%0999d\n", 0);
    printf("the end");
    CASE;
}

void eos_user_main(void) {
    spawn(prints, NULL, 10);
}
