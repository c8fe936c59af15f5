// status: 1
// prints: eos: error: overflow: ... seats ... in eos_release_semaphore, called at @call\n
#include "culprit.h"

static eos_semaphore_t seats;

TASK(culprit) {
    eos_init_semaphore(&seats, 0xFFFFFFFE, FIFO);
    eos_release_semaphore(&seats);
    eos_release_semaphore(&seats); // @call
}
