/* It is reported as it closes, though another task could run on. */
// status: 1
// prints: eos: error: deadlock: ... during tick 1
// prints: diner (seats[0]) waits for forks[1] (a mutex held by diner (seats[1])) since tick 1, at @second\n
// prints: diner (seats[1]) waits for forks[2] (a mutex held by diner (seats[2])) since tick 1, at @second\n
// prints: diner (seats[2]) waits for forks[0] (a mutex held by diner (seats[0])) since tick 1, at @second\n
#include "../check.h"

static eos_tcb_t seats[3];
static char stacks[3][4096];
static eos_mutex_t forks[3];

TASK(diner) {
    eos_lock_mutex(&forks[(int)arg], FOREVER);
    eos_sleep(1);
    eos_lock_mutex(&forks[((int)arg + 1) % 3], FOREVER); // @second
}

TASK(spins) {
    for (;;) {}
}

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) {
        eos_init_mutex(&forks[i]);
        eos_create_task(&seats[i], stacks[i], 4096, diner, (void *)i, 10);
    }
    spawn(spins, NULL, 20);
}
