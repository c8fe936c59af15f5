// flags: --hz 10000 --ticks 0
#include "../check.h"
#include <stdatomic.h>

#define STEP 0x100000001

static _Atomic unsigned long long sum;
static atomic_int done;

TASK(adder) {
    for (int i = 0; i < 20000; i++) {
        sum += STEP;
        CHECK(sum % STEP == 0);
    }
    if (++done < 3) return;
    CHECK(now() > 20 && sum == 60000 * STEP);
    pass();
}

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) spawn(adder, NULL, 10);
}
