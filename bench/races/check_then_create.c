/* Check then act: two tasks both find that the table is missing, and each makes one. */
#include <stdlib.h>

#include "tasks.h"

static eos_mutex_t lock;
static int *table;

TASK(user) {
#ifdef FIXED
    eos_lock_mutex(&lock, FOREVER);
#endif
    if (table == NULL) table = calloc(2, sizeof *table);
    int *mine = table;
#ifdef FIXED
    eos_unlock_mutex(&lock);
#endif
    mine[(int)arg] = 1;
}

TASK(auditor) { assert(table[0] && table[1]); }

void eos_user_main(void) {
    eos_init_mutex(&lock);
    spawn(user, 0, NORMAL);
    spawn(user, 1, NORMAL);
    spawn(auditor, 0, LAST);
}
