// flags: --check --ticks=0 --memory=8
// flags: --seed=3 --memory=8
// cflags: -O0 -Wall -Wextra -Werror
// cflags: -O2 -Wall -Wextra -Werror
#include <stdio.h>
#include <stdlib.h>

#include "../check.h"

TASK(give) { eos_release_semaphore(arg); }

static void wait_for_a_local_task(void) {
    eos_semaphore_t done;
    eos_tcb_t task;
    char stack[1500];
    eos_init_semaphore(&done, 0, FIFO);
    eos_create_task(&task, stack, sizeof stack, give, &done, 10);
    CHECK(eos_acquire_semaphore(&done, NO_WAIT));
}

static void wait_for_a_local_alarm(void) {
    eos_semaphore_t done;
    eos_alarm_t alarm;
    eos_init_semaphore(&done, 0, FIFO);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, give, &done);
    CHECK(eos_acquire_semaphore(&done, FOREVER));
}

static void scribble(void) {
    char bytes[2000];
    for (char *volatile at = bytes; at < bytes + sizeof bytes; at++) *at = 1;
}

TASK(worker) {
    for (int round = 0; round < 3; round++) {
        wait_for_a_local_task(), scribble();
        wait_for_a_local_alarm(), scribble();

        struct { eos_mqueue_t queue; int ring[2]; } *mailbox = malloc(sizeof *mailbox);
        eos_init_mqueue(&mailbox->queue, mailbox->ring, 2, sizeof(int), FIFO);
        CHECK(eos_send_message(&mailbox->queue, &round, NO_WAIT));
        memset(mailbox, 0, sizeof *mailbox);
        free(mailbox);
    }
    /* More than the machine has, so freed blocks must come back. */
    for (int i = 0; i < 16; i++) {
        char *volatile block = malloc(512 << 10);
        block[0] = 1;
        free(block);
    }
    pass();
}

void eos_user_main(void) { spawn(worker, NULL, 20); }
