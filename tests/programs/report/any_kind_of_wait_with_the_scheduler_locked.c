// case: RECEIVE => queue.getsem ... in eos_receive_message
// case: SEND => queue.putsem ... in eos_send_message
// case: POOL => pool ... in eos_allocate_block
// case: CONDITION => condition ... in eos_wait_condition
// case: MUTEX => mutex ... in eos_lock_mutex
// case: EVENT => event ... in eos_wait_event
// status: 1
// prints: eos: error: cannot wait ... with the scheduler locked
// never: _private
#include "../wait/kinds.h"

TASK(culprit) {
    set_up(CASE, FIFO);
    eos_lock_scheduler();
    take(5);
}

void eos_user_main(void) {
    spawn(culprit, NULL, 10);
}
