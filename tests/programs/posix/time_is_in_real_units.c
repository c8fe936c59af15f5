// flags: --hz 100 --start 0xFFFFFFF0
// flags: --hz 7 --shift 10
// flags: --hz 10000
// flags: --hz 250 --seed 1
#include <core/eos.h>

#include "posix.h"

enum { MILLISECOND = 1000000, SECOND = 1000000000, START_DATE = 1735689600 };

static long long tick;

#define CHECK_SLEEPS(call, asked)                                                   \
    do {                                                                            \
        long long before = nanoseconds(CLOCK_MONOTONIC);                            \
        CHECK(call == 0);                                                           \
        long long slept = nanoseconds(CLOCK_MONOTONIC) - before;                    \
        CHECK(slept >= (asked) && slept <= (asked) + 2 * tick + 10 * MILLISECOND); \
    } while (0)

int main(void) {
    tick = SECOND / eos_get_tick_rate();
    time_t copy = 0;
    CHECK(time(&copy) == START_DATE && copy == START_DATE);

    /* The clock agrees with the ticks, to within the timer's rounding. */
    eos_sleep(1);
    long long before = nanoseconds(CLOCK_MONOTONIC);
    eos_sleep(eos_get_tick_rate());
    CHECK(llabs(nanoseconds(CLOCK_MONOTONIC) - before - SECOND) < 5 * MILLISECOND);

    struct timespec step;
    CHECK(clock_getres(CLOCK_REALTIME, &step) == 0 && step.tv_sec == 0 && step.tv_nsec > 0);
    int is_fine = step.tv_nsec < 1000;
    CHECK(is_fine || llabs(step.tv_nsec - tick) < 1000);

    /* It never goes back, and does not jump as a tick comes. */
    clock_t cpu = clock();
    before = nanoseconds(CLOCK_MONOTONIC);
    for (long long last = before, now; last < before + 3 * tick + 50 * MILLISECOND; last = now) {
        now = nanoseconds(CLOCK_MONOTONIC);
        CHECK(now >= last && (!is_fine || (now > last && now - last < tick * 9 / 10)));
    }
    CHECK((clock() - cpu) * 1000LL >= 3 * tick + 40 * MILLISECOND);

    cpu = clock();
    CHECK_SLEEPS(sleep(2), 2LL * SECOND);
    CHECK(clock() - cpu < CLOCKS_PER_SEC / 2);
    for (int microseconds = 1; microseconds < 100000; microseconds *= 7) CHECK_SLEEPS(usleep(microseconds), microseconds * 1000LL);
    CHECK_SLEEPS(nanosleep(&(struct timespec){0, tick - 1}, NULL), tick - 1);
    CHECK_SLEEPS(clock_nanosleep(CLOCK_REALTIME, 0, &(struct timespec){0, 30 * MILLISECOND}, NULL), 30 * MILLISECOND);
    CHECK_SLEEPS(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, in(CLOCK_REALTIME, 30), NULL), 30 * MILLISECOND);
    CHECK_SLEEPS(sleep(0), 0);

    struct timeval date;
    before = nanoseconds(CLOCK_REALTIME) / 1000;
    CHECK(gettimeofday(&date, NULL) == 0);
    long long microseconds = date.tv_sec * 1000000LL + date.tv_usec;
    CHECK(before <= microseconds && microseconds <= nanoseconds(CLOCK_REALTIME) / 1000);
    CHECK(difftime(time(NULL), copy) >= 3 && nanoseconds(CLOCK_PROCESS_CPUTIME_ID) < 2LL * SECOND);

    CHECK(nanosleep(INVALID_TIME, NULL) == -1 && errno == EINVAL);
    CHECK(clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){-1, 0}, NULL) == EINVAL);
    errno = 0;
    CHECK(clock_gettime(99, &step) == -1 && clock_getres(99, &step) == -1 && errno == EINVAL);

    eos_semaphore_t semaphore;
    eos_init_semaphore(&semaphore, 1, FIFO);
    CHECK(eos_acquire_semaphore(&semaphore, EOS_FOREVER) && !eos_acquire_semaphore(&semaphore, EOS_NO_WAIT));
    puts("passed");
}
