// flags: --check
// case: freed[3] = 1 => use after free: this writes a block of 32 bytes ... freed at @free
// case: printf("%s", freed) => use after free: this reads ... freed at @free
// case: strcpy(freed, "late") => use after free: this writes ... freed at @free
// case: free(freed) => freed twice: ... freed at @free
// case: live[32] = 1 => overrun: this writes byte 32 of a block of 32 bytes
// case: printf("%d", live[-1]) => overrun: this reads byte -1
// case: memset(live, 0, 48) => overrun: this writes byte 32
// case: if (realloc(live, 64)) live[0] = 1 => use after free
// status: 1
// prints: eos: error: ... @mistake, in culprit\n ... allocated at @allocate
#include <stdio.h>
#include <stdlib.h>

#include "../report/culprit.h"

static char *volatile live, *volatile freed;

TASK(culprit) {
    live = malloc(32), freed = malloc(32); // @allocate
    strcpy(freed, "text");
    free(freed); // @free
    CASE; // @mistake
}
