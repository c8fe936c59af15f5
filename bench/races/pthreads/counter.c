/* An unlocked update in a loop: two threads add to one counter. */
#include "shared.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int counter;

THREAD(adder) {
    for (int i = 0; i < 100; i++) {
#ifdef FIXED
        pthread_mutex_lock(&lock);
#endif
        counter++;
#ifdef FIXED
        pthread_mutex_unlock(&lock);
#endif
    }
    return NULL;
}

int main(void) {
    start(adder, 0);
    start(adder, 0);
    join_all();
    assert(counter == 200);
}
