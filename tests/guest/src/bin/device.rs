//! Ports and mapped memory reach a device, and a register beyond the mapping is refused.
// status: 1
// prints: passed\n ... invalid register: 4 bytes at offset 0x20 go beyond the 0x22 ... @beyond

#![no_std]
#![no_main]

use eos::device::{Memory, Port};
use eos::println;

eos::main!(main);

fn main() {
    // SAFETY: only the chipset's identity is read, and one choice of the I/O APIC's register is made.
    let (pci_address, whole, upper, lowest, apic) = unsafe {
        let apic = Memory::map(0xFEC0_0000, 0x22);
        (
            Port::<u32>::new(0xCF8),
            Port::<u32>::new(0xCFC),
            Port::<u16>::new(0xCFE),
            Port::<u8>::new(0xCFC),
            apic,
        )
    };
    pci_address.write(1 << 31);
    assert_eq!((whole.read(), upper.read(), lowest.read()), (0x1237_8086, 0x1237, 0x86));

    // Register 1 has the number of its last line.
    apic.write(0, 1u32);
    assert_eq!(apic.read::<u32>(0x10) >> 16, 23);
    println!("passed");
    apic.read::<u32>(0x20); // @beyond
}
