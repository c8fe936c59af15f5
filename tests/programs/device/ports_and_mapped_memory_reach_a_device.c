// cflags: -Os -Wall -Wextra -Werror
// cflags: -O0 -Wall -Wextra -Werror
#include "../check.h"

void eos_user_main(void) {
    /* The chipset's identity on the PCI bus. */
    eos_out32(0xCF8, 1u << 31);
    CHECK_EQUAL(eos_in32(0xCFC), 0x12378086);
    CHECK_EQUAL(eos_in16(0xCFE), 0x1237);
    CHECK_EQUAL(eos_in8(0xCFC), 0x86);

    /* A byte of the clock's own memory. A word sets both the index and the data. */
    eos_out16(0x70, 0x5A << 8 | 0x40);
    CHECK_EQUAL(eos_in8(0x71), 0x5A);
    eos_out8(0x71, 0xA5);
    CHECK_EQUAL(eos_in8(0x71), 0xA5);

    /* Register 1 of the I/O APIC has the number of its last line. Mapping twice does no harm. */
    volatile int32u_t *choice = eos_map_device(0xFEC00000, 4), *window = eos_map_device(0xFEC00010, 4);
    *choice = 1;
    CHECK_EQUAL(*window >> 16, 23);

    /* The BIOS's last bytes appear twice, here at the end of a range of several page tables. */
    const char *high = eos_map_device(0xFF000001, 0x00FFFFFF), *low = eos_map_device(0xFFFF0, 16);
    CHECK(low[0] != 0 && memcmp(high + 0x00FFFFEF, low, 15) == 0);
    pass();
}
