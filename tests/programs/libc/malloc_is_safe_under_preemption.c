// flags: --hz 10000 --ticks 0
#include "../check.h"
#include <stdlib.h>

struct user { char *blocks[8]; unsigned sizes[8], rounds; };
static struct user users[4];
static eos_alarm_t alarm;

static void replace_a_block(struct user *user) {
    unsigned slot = rand() % 8, mark = 1 + 8 * (user - users) + slot;
    for (unsigned i = 0; i < user->sizes[slot]; i++) CHECK_EQUAL(user->blocks[slot][i], mark);
    free(user->blocks[slot]);
    user->blocks[slot] = malloc(user->sizes[slot] = rand() % 48);
    for (unsigned i = 0; i < user->sizes[slot]; i++) CHECK_EQUAL(user->blocks[slot][i], 0);
    memset(user->blocks[slot], mark, user->sizes[slot]);
    user->rounds++;
}

TASK(allocates) {
    for (;;) replace_a_block(arg);
}

ALARM(allocates_too) {
    replace_a_block(arg);
    eos_set_alarm(eos_get_system_timer(), &alarm, 2, allocates_too, arg);
}

TASK(tester) {
    eos_sleep(2000);
    for (int i = 0; i < 4; i++) CHECK(users[i].rounds > 300);
    pass();
}

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) spawn(allocates, &users[i], 10);
    allocates_too(&users[3]);
    spawn(tester, NULL, 5);
}
