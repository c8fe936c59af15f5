/* For any message size and alignment, the bytes around the ring and the buffer stay as they were. */
#include "../check.h"

static eos_mqueue_t queue;
static int8u_t memory[4 + 5 * 255 + 4], sent[4 + 255], received[4 + 255 + 4];

static void check_around(const int8u_t *bytes, unsigned length, unsigned start, unsigned used) {
    for (unsigned i = 0; i < length; i++) {
        if (i < start || i >= start + used) CHECK_EQUAL(bytes[i], 0xEE);
    }
}

static void go_round(unsigned size, unsigned offset, unsigned rounds) {
    memset(memory, 0xEE, sizeof memory);
    memset(received, 0xEE, sizeof received);
    eos_init_mqueue(&queue, memory + offset, 5, size, FIFO);
    for (unsigned number = 0; number < 5 * rounds + 4; number++) {
        for (unsigned i = 0; i < size; i++) sent[offset + i] = number + i;
        CHECK_EQUAL(eos_send_message(&queue, sent + offset, NO_WAIT), size);
        if (number < 4) continue;
        CHECK_EQUAL(eos_receive_message(&queue, received + offset, NO_WAIT), size);
        for (unsigned i = 0; i < size; i++) CHECK_EQUAL(received[offset + i], (int8u_t)(number - 4 + i));
    }
    check_around(memory, sizeof memory, offset, 5 * size);
    check_around(received, sizeof received, offset, size);
}

void eos_user_main(void) {
    for (unsigned offset = 1; offset <= 4; offset++) {
        go_round(3, offset, 100);
        for (unsigned size = 1; size <= 33; size++) go_round(size, offset, 2);
        go_round(255, offset, 2);
    }
    pass();
}
