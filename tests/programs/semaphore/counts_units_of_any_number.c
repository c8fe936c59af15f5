#include "../check.h"

static eos_semaphore_t semaphore;

void eos_user_main(void) {
    static const unsigned counts[] = {0, 1, 200, 70000};
    for (int i = 0; i < 4; i++) {
        unsigned taken = 0;
        eos_init_semaphore(&semaphore, counts[i], i % 2);
        CHECK_EQUAL(semaphore.queue_type, i % 2);
        while (eos_acquire_semaphore(&semaphore, NO_WAIT) == 1) taken++;
        CHECK_EQUAL(taken, counts[i]);
        CHECK_EQUAL(semaphore.count, 0);
        while (taken--) eos_release_semaphore(&semaphore);
        CHECK_EQUAL(semaphore.count, counts[i]);
    }
    eos_init_semaphore(&semaphore, 0xFFFFFFFE, FIFO);
    eos_release_semaphore(&semaphore);
    CHECK_EQUAL(semaphore.count, 0xFFFFFFFF);
    CHECK_EQUAL(eos_acquire_semaphore(&semaphore, FOREVER), 1);
    pass();
}
