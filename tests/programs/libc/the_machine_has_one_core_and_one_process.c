#include "../check.h"
#include <unistd.h>

void eos_user_main(void) {
    CHECK(sysconf(_SC_NPROCESSORS_ONLN) == 1 && sysconf(_SC_NPROCESSORS_CONF) == 1);
    CHECK(sysconf(_SC_PAGESIZE) == 4096 && getpagesize() == 4096 && getpid() == 1);
    pass();
}
