/* The receiver wakes once, whether the alarm that sends comes before its timeout or after. */
#include "../check.h"

static eos_mqueue_t queue;
static eos_alarm_t alarm;
static char ring[2];

ALARM(sends_twice) {
    eos_send_message(&queue, "a", NO_WAIT);
    eos_send_message(&queue, "b", NO_WAIT);
}

TASK(sets_the_alarm) { eos_set_alarm(eos_get_system_timer(), &alarm, 3, sends_twice, NULL); }

static void receive_both(void) {
    char message;
    unsigned began = now();
    CHECK(eos_receive_message(&queue, &message, 3) && message == 'a');
    eos_sleep(2);
    CHECK_EQUAL(now(), began + 5);
    CHECK(eos_receive_message(&queue, &message, NO_WAIT) && message == 'b');
    CHECK_EQUAL(eos_receive_message(&queue, &message, NO_WAIT), 0);
}

TASK(tester) {
    sets_the_alarm(NULL);
    receive_both();
    spawn(sets_the_alarm, NULL, 20);
    receive_both();
    pass();
}

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, 2, 1, FIFO);
    spawn(tester, NULL, 10);
}
