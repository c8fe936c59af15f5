// status: 1
// prints: eos: error: ... @call
// case: eos_map_device(0, 4096) => cannot map 0x1000 bytes at 0x0: that reaches into the machine's RAM
// case: eos_map_device(0xFF000, 0x1001) => that reaches into the machine's RAM
// case: eos_map_device(0xFEC00000, 0) => that is nothing
// case: eos_map_device(0xFFFFF000, 0x1001) => that goes beyond the last address
// case: ((volatile char *)eos_map_device(0xFEC00000, 4096))[4096] => a read of address 0xfec01000 ... has to be mapped
#include <core/eos.h>

void eos_user_main(void) {
    (void)(CASE); // @call
    eos_exit(0);
}
