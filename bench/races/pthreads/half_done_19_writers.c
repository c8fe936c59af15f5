/* Two writes seen half-done, with 19 writers of the same values: only the first one's gap shows. */
#include "shared.h"

static _Atomic int connected, port;

THREAD(connector) {
#ifdef FIXED
    port = 80;
    connected = 1;
#else
    connected = 1;
    port = 80;
#endif
    return NULL;
}

THREAD(client) {
    if (connected) assert(port == 80);
    return NULL;
}

int main(void) {
    for (int i = 0; i < 19; i++) start(connector, 0);
    start(client, 0);
    join_all();
}
