/* An unlocked update of a list: two tasks link a node in front of the same head, and one is lost. */
#include <stdlib.h>

#include "tasks.h"

static eos_mutex_t lock;
static struct node {
    struct node *next;
} *head;

TASK(pusher) {
    for (int i = 0; i < 3; i++) {
        struct node *node = malloc(sizeof *node);
#ifdef FIXED
        eos_lock_mutex(&lock, FOREVER);
#endif
        node->next = head;
        head = node;
#ifdef FIXED
        eos_unlock_mutex(&lock);
#endif
    }
}

TASK(auditor) {
    int length = 0;
    for (struct node *node = head; node; node = node->next) length++;
    assert(length == 6);
}

void eos_user_main(void) {
    eos_init_mutex(&lock);
    spawn(pusher, 0, NORMAL);
    spawn(pusher, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
