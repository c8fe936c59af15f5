#include "../pc.h"

TASK(tester) {
    eos_sleep(1);
    long long began = nanoseconds();
    eos_sleep(30);
    CHECK_EQUAL((nanoseconds() - began + 50000) / 100000, 3000);
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
