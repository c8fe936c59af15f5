/* Hand-over through a queue: a block belongs to whoever holds its address, and is freed by the last. */
#include <stdlib.h>

#include "../tasks.h"

enum { EACH = 5 };

static eos_mqueue_t queue;
static int *ring[2];

TASK(producer) {
    for (int i = 0; i < EACH; i++) {
        int *pair = malloc(2 * sizeof *pair);
        pair[0] = i;
        pair[1] = -i;
        eos_send_message(&queue, &pair, FOREVER);
    }
}

TASK(consumer) {
    for (int i = 0; i < EACH; i++) {
        int *pair;
        eos_receive_message(&queue, &pair, FOREVER);
        assert(pair[0] + pair[1] == 0);
        free(pair);
    }
}

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, 2, sizeof ring[0], FIFO);
    for (int i = 0; i < 2; i++) {
        spawn(producer, 0, NORMAL);
        spawn(consumer, 0, NORMAL);
    }
}
