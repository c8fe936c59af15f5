#include "../check.h"

#define IS_SIGNED(type) ((type)-1 < 1)

void eos_user_main(void) {
    CHECK(FIFO == 0 && PRIORITY == 1 && LOCKED == 0 && UNLOCKED == 1 && IRQ_INTERVAL_TIMER0 == 0);
    CHECK(LOWEST_PRIORITY == 63 && MEDIUM_PRIORITY == 32);
    CHECK(sizeof(int8u_t) == 1 && sizeof(int16u_t) == 2 && sizeof(int32u_t) == 4 && sizeof(bool_t) == 1);
    CHECK(sizeof(int8s_t) == 1 && sizeof(int16s_t) == 2 && sizeof(int32s_t) == 4);
    CHECK(IS_SIGNED(int8s_t) && IS_SIGNED(int16s_t) && IS_SIGNED(int32s_t));
    CHECK(!IS_SIGNED(int8u_t) && !IS_SIGNED(int16u_t) && !IS_SIGNED(int32u_t));
    CHECK(sizeof(fp32_t) == 4 && sizeof(fp64_t) == 8 && sizeof(size_t) == 4 && sizeof(uintptr_t) == 4);
    CHECK(__builtin_types_compatible_p(addr_t, void *));
    pass();
}
