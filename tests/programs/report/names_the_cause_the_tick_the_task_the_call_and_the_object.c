/* One report in full. Earlier output comes first, though it ends in the middle of a line. */
// cflags: -Os -Wall -Wextra -Werror
// cflags: -O0 -Wall -Wextra -Werror
// status: 1
// prints: so far\neos: error: not initialised: the queue mq2 is not set up, is a copy, or has been overwritten\neos:   in eos_send_message, called at @send\neos:  ...  | eos_send_message(&mq2, "xy", 0); // ... \neos:   during tick 3, in sender_task (tcb1)\n
#include "../check.h"

static eos_tcb_t tcb1;
static char stack1[4096];
static eos_mqueue_t mq2;

TASK(sender_task) {
    eos_sleep(3);
    printf("so far");
    eos_send_message(&mq2, "xy", 0); // @send
}

void eos_user_main(void) {
    eos_create_task(&tcb1, stack1, sizeof stack1, sender_task, NULL, 10);
}
