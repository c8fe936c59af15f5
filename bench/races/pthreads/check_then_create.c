/* Check then act: two threads both find that the table is missing, and each makes one. */
#include <stdlib.h>

#include "shared.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int *table;

THREAD(user) {
#ifdef FIXED
    pthread_mutex_lock(&lock);
#endif
    if (table == NULL) table = calloc(2, sizeof *table);
    int *mine = table;
#ifdef FIXED
    pthread_mutex_unlock(&lock);
#endif
    mine[(int)arg] = 1;
    return NULL;
}

int main(void) {
    start(user, 0);
    start(user, 1);
    join_all();
    assert(table[0] && table[1]);
}
