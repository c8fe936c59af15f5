/* Three tasks and an alarm send to three receivers, with ticks landing all over them. */
// flags: --hz 10000 --shift 7 --ticks 5000
#include "../check.h"

enum { SENDERS = 4, EACH = 300 };
struct message { int16u_t sender, number, sum; };

static eos_mqueue_t queue;
static eos_alarm_t alarm;
static struct message ring[3];
static int8u_t arrivals[SENDERS][EACH];

static int send(unsigned sender, unsigned number, int32s_t timeout) {
    return eos_send_message(&queue, &(struct message){sender, number, ~(sender + number)}, timeout) != 0;
}

TASK(sends) {
    for (unsigned number = 0; number < EACH;) number += send((unsigned)arg, number, number % 2);
}

ALARM(sends_when_it_can) {
    static unsigned number;
    number += send(3, number, NO_WAIT);
    if (number < EACH) eos_set_alarm(eos_get_system_timer(), &alarm, 1, sends_when_it_can, NULL);
}

TASK(receives) {
    unsigned least[SENDERS] = {0};
    for (struct message got; eos_receive_message(&queue, &got, FOREVER);) {
        CHECK_EQUAL(got.sum, (int16u_t) ~(got.sender + got.number));
        CHECK(got.number >= least[got.sender]);
        least[got.sender] = got.number + 1;
        arrivals[got.sender][got.number]++;
    }
}

TASK(tester) {
    while (!arrivals[3][EACH - 1]) eos_sleep(10);
    for (int i = 0; i < SENDERS * EACH; i++) CHECK_EQUAL(arrivals[i / EACH][i % EACH], 1);
    pass();
}

void eos_user_main(void) {
    eos_init_mqueue(&queue, ring, 3, sizeof ring[0], FIFO);
    sends_when_it_can(NULL);
    spawn(tester, NULL, 20);
    for (int i = 0; i < 3; i++) {
        spawn(sends, (void *)i, 10 + i / 2);
        spawn(receives, NULL, 10 + i / 2);
    }
}
