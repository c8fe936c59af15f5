/* Wherever a tick lands while receivers wait for senders, each message arrives once and in order. */
// flags: --ticks 0 --shift 10
#include "messages.h"

static void init(int queue_type) { init_queue(queue_type); }
static int take(int timeout) { return receive(timeout); }
static void give(void) { CHECK(send(NO_WAIT)); }

static void sweep_all(void) { sweep_taking_and_giving(); }
