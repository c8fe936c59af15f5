/* ABA: a pop's compare-and-swap finds the same top, although the node below it has been taken. */
#include <stdatomic.h>

#include "shared.h"

enum { NODE = 0xFF }; /* the part of `top` that is a node's number */
#ifdef FIXED
enum { STAMP = 0x100 }; /* the rest of it counts the changes */
#else
enum { STAMP = 0 };
#endif

static atomic_int top = 1, below[5] = {0, 2, 3, 4, 0}, in_use[5];

static int try_to_replace(int seen, int node) {
    return atomic_compare_exchange_strong(&top, &seen, (seen & ~NODE) + STAMP + node);
}

static int pop(void) {
    for (;;) {
        int seen = top, node = seen & NODE;
        if (!try_to_replace(seen, below[node])) continue;
        int was_in_use = atomic_exchange(&in_use[node], 1);
        assert(!was_in_use);
        return node;
    }
}

static void push(int node) {
    in_use[node] = 0;
    for (;;) {
        int seen = top;
        below[node] = seen & NODE;
        if (try_to_replace(seen, node)) return;
    }
}

THREAD(takes_two) {
    pop();
    pop();
    return NULL;
}

THREAD(keeps_the_second) {
    int first = pop();
    pop();
    push(first);
    return NULL;
}

int main(void) {
    start(takes_two, 0);
    start(keeps_the_second, 0);
    join_all();
}
