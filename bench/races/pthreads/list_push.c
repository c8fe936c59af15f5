/* An unlocked update of a list: two threads link a node in front of the same head, and one is lost. */
#include <stdlib.h>

#include "shared.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct node {
    struct node *next;
} *head;

THREAD(pusher) {
    for (int i = 0; i < 3; i++) {
        struct node *node = malloc(sizeof *node);
#ifdef FIXED
        pthread_mutex_lock(&lock);
#endif
        node->next = head;
        head = node;
#ifdef FIXED
        pthread_mutex_unlock(&lock);
#endif
    }
    return NULL;
}

int main(void) {
    start(pusher, 0);
    start(pusher, 0);
    join_all();
    int length = 0;
    for (struct node *node = head; node; node = node->next) length++;
    assert(length == 6);
}
