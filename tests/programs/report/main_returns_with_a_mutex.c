// status: 1
// prints: eos: error: the mutex door is still held by main
#include "../check.h"

static eos_mutex_t door;

void eos_user_main(void) {
    eos_init_mutex(&door);
    eos_lock_mutex(&door, FOREVER);
}
