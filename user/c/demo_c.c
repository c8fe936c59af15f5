/* The demo in C: one sender feeds two queues, faster than their receivers empty them. */
#include <core/eos.h>

enum { SLOTS = 5, MESSAGE_BYTES = 2, FOREVER = 0, NEXT_RELEASE = 0 };

static eos_mqueue_t mq1, mq2;
static char ring1[SLOTS][MESSAGE_BYTES], ring2[SLOTS][MESSAGE_BYTES];

static eos_tcb_t sender, receiver1, receiver2;
static char stacks[3][8096];

static void sender_task(void *message) {
    for (;; eos_sleep(NEXT_RELEASE)) {
        PRINT("send message to mq1\n");
        eos_send_message(&mq1, message, FOREVER);
        PRINT("send message to mq2\n");
        eos_send_message(&mq2, message, FOREVER);
    }
}

static void receiver_task1(void *queue) {
    for (char message[MESSAGE_BYTES];; eos_sleep(NEXT_RELEASE)) {
        PRINT("receive message from mq1\n");
        eos_receive_message(queue, message, FOREVER);
        PRINT("received message: %.2s\n", message);
    }
}

static void receiver_task2(void *queue) {
    for (char message[MESSAGE_BYTES];; eos_sleep(NEXT_RELEASE)) {
        PRINT("receive message from mq2\n");
        eos_receive_message(queue, message, FOREVER);
        PRINT("received message: %.2s\n", message);
    }
}

void eos_user_main(void) {
    eos_init_mqueue(&mq1, ring1, SLOTS, MESSAGE_BYTES, PRIORITY);
    eos_init_mqueue(&mq2, ring2, SLOTS, MESSAGE_BYTES, PRIORITY);

    eos_create_task(&sender, stacks[0], sizeof stacks[0], sender_task, "xy", 50);
    eos_set_period(&sender, 2);
    eos_create_task(&receiver1, stacks[1], sizeof stacks[1], receiver_task1, &mq1, 10);
    eos_set_period(&receiver1, 4);
    eos_create_task(&receiver2, stacks[2], sizeof stacks[2], receiver_task2, &mq2, 20);
    eos_set_period(&receiver2, 6);
}
