/* Five philosophers with two meals each. Each takes the fork with the lower number first. */
#include <assert.h>
#include <pthread.h>

enum { SEATS = 5, MEALS = 2 };

static pthread_mutex_t forks[SEATS];
static int uses[SEATS];

static void *philosopher(void *seat) {
    int left = (int)seat, right = (left + 1) % SEATS;
    for (int meal = 0; meal < MEALS; meal++) {
        pthread_mutex_lock(&forks[left < right ? left : right]);
        pthread_mutex_lock(&forks[left < right ? right : left]);
        uses[left]++;
        uses[right]++;
        pthread_mutex_unlock(&forks[left]);
        pthread_mutex_unlock(&forks[right]);
    }
    return NULL;
}

int main(void) {
    pthread_t all[SEATS];
    for (int i = 0; i < SEATS; i++) pthread_mutex_init(&forks[i], NULL);
    for (int i = 0; i < SEATS; i++) pthread_create(&all[i], NULL, philosopher, (void *)i);
    for (int i = 0; i < SEATS; i++) pthread_join(all[i], NULL);
    for (int i = 0; i < SEATS; i++) assert(uses[i] == 2 * MEALS);
}
