/* A release preempts: the urgent server has answered by the time that the release returns. */
#include "../tasks.h"

static eos_semaphore_t asked;
static int question, answer;

TASK(server) {
    for (int i = 0; i < 10; i++) {
        eos_acquire_semaphore(&asked, FOREVER);
        answer = 2 * question;
    }
}

TASK(client) {
    for (int i = 0; i < 10; i++) {
        question = i;
        eos_release_semaphore(&asked);
        assert(answer == 2 * i);
    }
}

void eos_user_main(void) {
    eos_init_semaphore(&asked, 0, FIFO);
    spawn(server, 0, URGENT);
    spawn(client, 0, NORMAL);
}
