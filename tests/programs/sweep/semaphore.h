/* The units of a semaphore. */
#include "units.h"

static eos_semaphore_t semaphore;

static void init(int queue_type) { eos_init_semaphore(&semaphore, 0, queue_type); }
static int take(int timeout) { return eos_acquire_semaphore(&semaphore, timeout); }
static void give(void) { eos_release_semaphore(&semaphore); }
static void check_contents(void) { CHECK(semaphore.count == 0 && semaphore.wait_queue == NULL); }
