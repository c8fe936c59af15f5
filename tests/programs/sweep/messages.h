/* Numbered messages, each of which must arrive once, whole and in order. */
#include "units.h"

/* An odd size, so that both the words and the bytes are copied. */
enum { SLOTS = 5, MESSAGE_BYTES = 7 };

static eos_mqueue_t queue;
static unsigned next_number;
/* Sets of numbers. Sends that overlap have no order, so each notes those that had already returned. */
static unsigned sent, received, sent_before[32];

static void init_queue(int queue_type) {
    static char ring[SLOTS][MESSAGE_BYTES];
    memset(ring, 0xFF, sizeof ring);
    eos_init_mqueue(&queue, ring, SLOTS, MESSAGE_BYTES, queue_type);
    next_number = sent = received = 0;
}

static int send(int timeout) {
    int8u_t number = COUNT(next_number), message[MESSAGE_BYTES] = {number, [MESSAGE_BYTES - 1] = number};
    CHECK(number < 32);
    sent_before[number] = sent;
    if (!eos_send_message(&queue, message, timeout)) return 0;
    __atomic_fetch_or(&sent, 1u << number, __ATOMIC_SEQ_CST);
    return 1;
}

static int receive(int timeout) {
    int8u_t message[MESSAGE_BYTES];
    unsigned received_before = received;
    if (!eos_receive_message(&queue, message, timeout)) return 0;

    int32u_t were_on = eos_disable_interrupt();
    unsigned number = message[0];
    CHECK(number < next_number && message[MESSAGE_BYTES - 1] == number);
    CHECK(!(received & 1u << number));
    received |= 1u << number;
    for (unsigned other = 0; other < next_number; other++) {
        CHECK(!(received_before & 1u << other && sent_before[other] & 1u << number));
    }
    eos_restore_interrupt(were_on);
    return 1;
}

static void check_contents(void) {
    while (receive(NO_WAIT)) {}
    CHECK_EQUAL(received, sent);
    CHECK_EQUAL(queue.putsem.count, SLOTS);
    CHECK(queue.front == queue.rear);
}
