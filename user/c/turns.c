/* Two tasks of one priority take turns: eos_schedule sends the caller behind its equals. */
#include <core/eos.h>

static eos_tcb_t ping, pong;
static char stacks[2][4096];

static void player(void *word) {
    for (int round = 1; round <= 3; round++) {
        printf("%s %d\n", (char *)word, round);
        eos_schedule();
    }
}

void eos_user_main(void) {
    eos_create_task(&ping, stacks[0], sizeof stacks[0], player, "ping", MEDIUM_PRIORITY);
    eos_create_task(&pong, stacks[1], sizeof stacks[1], player, "pong", MEDIUM_PRIORITY);
}
