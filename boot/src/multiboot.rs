//! From the boot loader to the kernel.

use core::arch::{global_asm, naked_asm};
use core::ffi::{CStr, c_char};
use core::panic::PanicInfo;

use bitflags::bitflags;
use eos_hal::{interrupt, memory};
use eos_system::{console, report, startup};

use crate::options;

const HEADER_MAGIC: u32 = 0x1BAD_B002;
const WANTS_MEMORY_SIZE: u32 = 1 << 1;
const LOADER_MAGIC: u32 = 0x2BAD_B002;

global_asm!(
    ".pushsection .multiboot, \"a\"",
    ".balign 4",
    ".long {magic}, {flags}, -({magic} + {flags})",
    ".popsection",
    magic = const HEADER_MAGIC,
    flags = const WANTS_MEMORY_SIZE,
);

bitflags! {
    /// The fields of [`Information`] that are valid.
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    struct Provides: u32 {
        const MEMORY_SIZE = 1 << 0;
        const COMMAND_LINE = 1 << 2;
    }
}

/// The start of what the loader tells us.
#[repr(C)]
struct Information {
    provides: Provides,
    low_kib: usize,
    /// From 1 MiB up to the first hole.
    high_kib: usize,
    boot_device: u32,
    command_line: *const c_char,
}

unsafe extern "C" {
    fn eos_user_main();
}

/// The loader comes here with interrupts off, no stack, and its magic and information in eax and ebx.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _eos_start() -> ! {
    naked_asm!(
        "mov esp, offset {STACK} + {STACK_TOP}",
        "push 0",
        "popfd", // The other flags are undefined until now.
        "push ebx",
        "push eax",
        "call {boot}",
        STACK = sym interrupt::STACK,
        STACK_TOP = const interrupt::STACK_TOP,
        boot = sym boot,
    )
}

unsafe extern "C" fn boot(magic: u32, information: *const Information) -> ! {
    // SAFETY: this runs once. The loader's information is read before the page tables replace it.
    unsafe {
        console::init();
        if magic != LOADER_MAGIC || !(*information).provides.contains(Provides::MEMORY_SIZE) {
            report::refuse(format_args!("the boot loader did not follow Multiboot"));
        }
        let Information { provides, high_kib, command_line, .. } = information.read();
        let has_options = provides.contains(Provides::COMMAND_LINE);
        let command_line = if has_options { CStr::from_ptr(command_line) } else { c"" };
        let settings = options::parse(command_line.to_bytes())
            .unwrap_or_else(|refusal| report::refuse(format_args!("{refusal}")));
        if settings.runner {
            console::use_runner();
        }

        let end = (high_kib + 1024).saturating_mul(1024);
        if memory::needed(end) > end {
            let (needed, present) = (memory::needed(end) / 1024, end / 1024);
            report::refuse(format_args!("the program needs {needed} KiB of memory, of {present}"));
        }
        memory::init(end);
        startup::start(settings, eos_user_main)
    }
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    report::panic(info)
}
