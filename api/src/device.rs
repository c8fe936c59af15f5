//! A device's registers, for drivers. Its interrupts are in [`interrupt`](crate::interrupt).
//!
//! A device can overwrite any memory, and some belong to the kernel. So naming a device's registers
//! is `unsafe`, once, and using them is safe.
//!
//! ```no_run
//! use eos::device::Port;
//!
//! // SAFETY: the second serial port touches no memory, and the kernel does not use it.
//! const COM2: Port<u8> = unsafe { Port::new(0x2F8) };
//!
//! COM2.write(b'!');
//! ```

use core::marker::PhantomData;
use core::ptr::with_exposed_provenance_mut;

use eos_core::base::call::Call;
use eos_hal::device;

/// What a register can hold: `u8`, `u16` or `u32`.
#[expect(private_bounds, reason = "no other type may be one")]
pub trait Width: Access {}

/// Both are as unsafe as [`Port::new`] says.
trait Access: Copy {
    unsafe fn input(port: u16) -> Self;
    unsafe fn output(self, port: u16);
}

macro_rules! width {
    ($type:ty, $input:ident, $output:ident) => {
        impl Width for $type {}

        impl Access for $type {
            unsafe fn input(port: u16) -> Self {
                // SAFETY: the caller's promise.
                unsafe { device::$input(port) }
            }

            unsafe fn output(self, port: u16) {
                // SAFETY: the caller's promise.
                unsafe { device::$output(port, self) }
            }
        }
    };
}

width!(u8, inb, outb);
width!(u16, inw, outw);
width!(u32, inl, outl);

/// An I/O port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port<T: Width>(u16, PhantomData<T>);

impl<T: Width> Port<T> {
    /// The port with this number.
    ///
    /// # Safety
    /// Nothing that the program does through it may have a device change memory that is in use, or
    /// disturb the interrupt controllers, the timer or the machine's RAM.
    pub const unsafe fn new(number: u16) -> Self {
        Self(number, PhantomData)
    }

    /// Reads it.
    pub fn read(self) -> T {
        // SAFETY: the promise made to `new`.
        unsafe { T::input(self.0) }
    }

    /// Writes to it.
    pub fn write(self, value: T) {
        // SAFETY: the promise made to `new`.
        unsafe { value.output(self.0) }
    }
}

/// A device's memory. Each access reaches the device, in the program's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    address: usize,
    bytes: usize,
}

impl Memory {
    /// Maps `bytes` bytes at the physical `address`, for good. A range that is empty or reaches into
    /// RAM ends the run with a report.
    ///
    /// # Safety
    /// As for [`Port::new`].
    #[track_caller]
    pub unsafe fn map(address: usize, bytes: usize) -> Self {
        eos_system::device::map(address, bytes, Call::from_rust(&"Memory::map"));
        Self { address, bytes }
    }

    /// Reads the register at `offset` bytes from the start.
    ///
    /// # Panics
    /// If it is not aligned, or not within the range.
    #[track_caller]
    pub fn read<T: Width>(self, offset: usize) -> T {
        // SAFETY: the place is mapped and aligned, and holds no Rust value.
        unsafe { self.register::<T>(offset).read_volatile() }
    }

    /// Writes to the register at `offset` bytes from the start.
    ///
    /// # Panics
    /// As [`read`](Self::read) does.
    #[track_caller]
    pub fn write<T: Width>(self, offset: usize, value: T) {
        // SAFETY: as above, and the promise made to `map`.
        unsafe { self.register::<T>(offset).write_volatile(value) }
    }

    #[track_caller]
    fn register<T>(self, offset: usize) -> *mut T {
        let (Self { address, bytes }, size) = (self, size_of::<T>());
        assert!(
            size <= bytes.saturating_sub(offset),
            "invalid register: {size} bytes at offset {offset:#x} go beyond the {bytes:#x} that are mapped"
        );
        let register = with_exposed_provenance_mut::<T>(address + offset);
        assert!(register.is_aligned(), "invalid register: {register:p} is no multiple of {size}");
        register
    }
}
