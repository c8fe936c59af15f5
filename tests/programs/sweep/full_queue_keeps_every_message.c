/* Wherever a tick lands while senders wait for free slots, each message arrives once and in order. */
// flags: --ticks 0 --shift 10
#include "messages.h"

static void init(int queue_type) {
    init_queue(queue_type);
    while (send(NO_WAIT)) {}
}

static int take(int timeout) { return send(timeout); }
static void give(void) { CHECK(receive(NO_WAIT)); }

static void sweep_all(void) { sweep_taking_and_giving(); }
