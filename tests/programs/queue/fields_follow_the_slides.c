#include "../check.h"

static eos_mqueue_t queue;
static char ring[3][5], message[5];

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, 3, 5, PRIORITY);
    CHECK(queue.queue_size == 3 && queue.msg_size == 5 && queue.queue_type == PRIORITY);
    CHECK(queue.queue_start == ring && queue.front == ring && queue.rear == ring);
    CHECK(queue.putsem.count == 3 && queue.getsem.count == 0);
    CHECK(queue.putsem.queue_type == PRIORITY && queue.getsem.queue_type == PRIORITY);

    CHECK_EQUAL(eos_send_message(&queue, "four", NO_WAIT), 5);
    CHECK(queue.front == ring && queue.rear == ring[1] && strcmp(ring[0], "four") == 0);
    CHECK(queue.putsem.count == 2 && queue.getsem.count == 1);

    CHECK_EQUAL(eos_receive_message(&queue, message, NO_WAIT), 5);
    CHECK(queue.front == ring[1] && queue.rear == ring[1] && strcmp(message, "four") == 0);
    CHECK(queue.putsem.count == 3 && queue.getsem.count == 0);
    pass();
}
