/* Two writes seen half-done, with 19 writers of the same values: only the first one's gap shows. */
#define TASKS 20
#include "tasks.h"

static volatile int connected, port;

TASK(connector) {
#ifdef FIXED
    port = 80;
    connected = 1;
#else
    connected = 1;
    port = 80;
#endif
}

TASK(client) {
    if (connected) assert(port == 80);
}

void eos_user_main(void) {
    for (int i = 0; i < TASKS - 1; i++) spawn(connector, 0, NORMAL);
    spawn(client, 0, NORMAL);
}
