/* A buffer used again: the sender queues a pointer, and writes the next message over the last. */
#include "tasks.h"

enum { MESSAGES = 3 };

static eos_mqueue_t queue;
static int *ring[MESSAGES], buffers[MESSAGES];

TASK(sender) {
    for (int i = 0; i < MESSAGES; i++) {
#ifdef FIXED
        int *buffer = &buffers[i];
#else
        int *buffer = &buffers[0];
#endif
        *buffer = i;
        eos_send_message(&queue, &buffer, FOREVER);
        eos_sleep(1);
    }
}

TASK(receiver) {
    for (int i = 0; i < MESSAGES; i++) {
        int *buffer;
        eos_receive_message(&queue, &buffer, FOREVER);
        assert(*buffer == i);
    }
}

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, MESSAGES, sizeof ring[0], FIFO);
    spawn(sender, 0, NORMAL);
    spawn(receiver, 0, NORMAL);
}
