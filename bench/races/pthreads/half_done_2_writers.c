/* Two writes seen half-done, with 2 writers: they lock, but the reader does not. */
#include "shared.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int width, height;

THREAD(resizer) {
    pthread_mutex_lock(&lock);
    width = (int)arg;
    height = (int)arg;
    pthread_mutex_unlock(&lock);
    return NULL;
}

THREAD(painter) {
#ifdef FIXED
    pthread_mutex_lock(&lock);
#endif
    assert(width == height);
#ifdef FIXED
    pthread_mutex_unlock(&lock);
#endif
    return NULL;
}

int main(void) {
    start(resizer, 3);
    start(resizer, 4);
    start(painter, 0);
    join_all();
}
