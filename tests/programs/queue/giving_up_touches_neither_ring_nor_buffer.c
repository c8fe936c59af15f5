#include "../check.h"

static eos_mqueue_t queue;
static char ring[4] = "old", buffer[4] = "own";

TASK(tester) {
    CHECK_EQUAL(eos_receive_message(&queue, buffer, NO_WAIT), 0);
    CHECK_EQUAL(eos_receive_message(&queue, buffer, 2), 0);
    CHECK(strcmp(buffer, "own") == 0);
    eos_send_message(&queue, "one", FOREVER);
    CHECK_EQUAL(eos_send_message(&queue, "two", NO_WAIT), 0);
    CHECK_EQUAL(eos_send_message(&queue, "two", 2), 0);
    CHECK(strcmp(ring, "one") == 0);
    CHECK(queue.putsem.count == 0 && queue.getsem.count == 1);
    pass();
}

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, 1, 4, FIFO);
    spawn(tester, NULL, 10);
}
