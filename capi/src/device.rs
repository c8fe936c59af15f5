//! Ports, and a device's memory.

use core::ffi::c_void;

use eos_hal::device;

macro_rules! port {
    ($type:ty, $in:ident = $input:ident, $out:ident = $output:ident) => {
        #[unsafe(no_mangle)]
        extern "C" fn $in(port: u16) -> $type {
            // SAFETY: the program's promise.
            unsafe { device::$input(port) }
        }

        #[unsafe(no_mangle)]
        extern "C" fn $out(port: u16, value: $type) {
            // SAFETY: the program's promise.
            unsafe { device::$output(port, value) }
        }
    };
}

port!(u8, eos_in8 = inb, eos_out8 = outb);
port!(u16, eos_in16 = inw, eos_out16 = outw);
port!(u32, eos_in32 = inl, eos_out32 = outl);

#[unsafe(no_mangle)]
extern "C" fn eos_map_device(address: usize, bytes: usize) -> *mut c_void {
    eos_system::device::map(address, bytes, call!(eos_map_device));
    core::ptr::with_exposed_provenance_mut(address)
}
