// like: glibc
// cflags: -O0 -Wall -Wextra -Werror
// cflags: -O2 -Wall -Wextra -Werror
#include "posix.h"

static pthread_key_t key, stubborn, plain;
static pthread_barrier_t together;
static _Atomic long destroyed, stubborn_calls;

_Thread_local int seven = 7;
static __thread char zeros[1001];
static _Thread_local _Alignas(256) long long aligned;

static void destroy(void *value) {
    CHECK(pthread_getspecific(key) == NULL && seven == 7 + (long)value);
    destroyed += (long)value;
}

static void set_again(void *value) {
    stubborn_calls++;
    pthread_setspecific(stubborn, value);
}

THREAD(keeps_its_own) {
    int number = (long)arg;
    CHECK(seven == 7 && zeros[1000] == 0 && aligned == 0 && (uintptr_t)&aligned % 256 == 0);
    CHECK(pthread_getspecific(key) == NULL && pthread_setspecific(key, arg) == 0);
    pthread_setspecific(plain, arg);
    seven += number;
    aligned = zeros[1000] = number;
    number % 2 ? strtoll("99999999999999999999", NULL, 10) : (errno = EDOM);
    pthread_barrier_wait(&together);
    CHECK(errno == (number % 2 ? ERANGE : EDOM));
    CHECK(seven == 7 + number && zeros[1000] == number && aligned == number && pthread_getspecific(key) == arg);
    return NULL;
}

THREAD(is_stubborn) { return (void *)(long)pthread_setspecific(stubborn, &stubborn); }

int main(void) {
    SHOW(pthread_key_create(&key, destroy) + pthread_key_create(&stubborn, set_again) + pthread_key_create(&plain, NULL));
    pthread_barrier_init(&together, NULL, 3);
    seven = 1;
    /* The second round gets the memory of the first. */
    for (int round = 0; round < 2; round++) {
        pthread_t threads[3];
        for (long index = 0; index < 3; index++) threads[index] = start(keeps_its_own, (void *)(index + 1));
        for (int index = 0; index < 3; index++) finish(threads[index]);
    }
    SHOW(seven);
    SHOW(destroyed);
    SHOW(elsewhere(is_stubborn, NULL));
    SHOW(stubborn_calls == PTHREAD_DESTRUCTOR_ITERATIONS);

    pthread_setspecific(key, &key);
    SHOW(pthread_key_delete(key));
    SHOW(pthread_key_create(&key, NULL));
    SHOW(pthread_getspecific(key) == NULL);

    int keys = 3, result;
    while ((result = pthread_key_create(&key, NULL)) == 0) keys++;
    SHOW(result);
    SHOW(keys == PTHREAD_KEYS_MAX);
}
